export type Point = readonly [x: number, y: number];

/** Where the corners of a frame's live part lie on the glass: in pixels at 500 dpi, before any half turn. */
export interface Corners {
  readonly topLeft: Point;
  readonly topRight: Point;
  readonly bottomRight: Point;
  readonly bottomLeft: Point;
}

/** Pixels; about three times the glass. */
const MAX_COORDINATE = 1024;

export const CORNERS_RULE =
  `topLeft, topRight, bottomRight and bottomLeft must each be [x, y] from 0 to ${MAX_COORDINATE}, ` +
  'and go clockwise round a convex shape';

export const clockwise = (corners: Corners) =>
  [corners.topLeft, corners.topRight, corners.bottomRight, corners.bottomLeft] as const;

/** Corners in another order would mirror or fold the print, which then matches nothing. */
export function areValidCorners(corners: Corners): boolean {
  const points = clockwise(corners);
  const inRange = (value: unknown) => typeof value === 'number' && value >= 0 && value <= MAX_COORDINATE;
  if (!points.every((point) => point?.length === 2 && inRange(point[0]) && inRange(point[1]))) return false;
  return points.every(([ax, ay], i) => {
    const [bx, by] = points[(i + 1) % 4]!;
    const [cx, cy] = points[(i + 2) % 4]!;
    return (bx - ax) * (cy - by) - (by - ay) * (cx - bx) > 0;
  });
}
