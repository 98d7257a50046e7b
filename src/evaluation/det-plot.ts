import { type ErrorRates, errorsAt, tradeOff, type Trials } from './error-rates.js';

export interface Curve {
  /** Plain words of ours; they are not escaped. */
  readonly label: string;
  readonly trials: Trials;
}

const [WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM] = [720, 520, 90, 50, 690, 450];
const COLOURS = ['#1f5fbf', '#c2410c'];

const text = (x: number, y: number, words: string, attributes = 'text-anchor="middle"') =>
  `<text x="${x}" y="${y}" ${attributes}>${words}</text>`;

/** A logarithmic axis from 1 down to a decade below what so many trials can show. Its end stands for "none". */
function axis(trials: number, from: number, to: number) {
  const decades = Math.floor(Math.log10(trials)) + 1;
  const place = (rate: number) =>
    Number((to + ((to - from) * Math.max(-decades, Math.log10(rate))) / decades).toFixed(1));
  const ticks = Array.from({ length: decades + 1 }, (_, decade) => ({
    at: place(10 ** -decade),
    label: decade === decades ? 'none' : `${(100 * 10 ** -decade).toFixed(Math.max(0, decade - 2))} %`,
  }));
  return { place, ticks };
}

/** The detection error trade-off as an SVG picture, with a dot on each curve at the threshold. */
export function detPlot(curves: readonly Curve[], threshold: number): string {
  const across = axis(Math.max(...curves.map(({ trials }) => trials.strangers.length)), LEFT, RIGHT);
  const up = axis(Math.max(...curves.map(({ trials }) => trials.genuine.length)), BOTTOM, TOP);
  const pointOf = (rates: ErrorRates) => [across.place(rates.falseAccepts), up.place(rates.falseRejects)] as const;

  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="14">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    text((LEFT + RIGHT) / 2, 30, 'Detection error trade-off (dots: the security level)'),
    text((LEFT + RIGHT) / 2, BOTTOM + 50, 'Strangers accepted'),
    text(-(TOP + BOTTOM) / 2, 22, 'Owners rejected', 'text-anchor="middle" transform="rotate(-90)"'),
    ...across.ticks.map(
      ({ at, label }) => `<path d="M${at} ${TOP}V${BOTTOM}" stroke="#ddd"/>${text(at, BOTTOM + 22, label)}`,
    ),
    ...up.ticks.map(
      ({ at, label }) =>
        `<path d="M${LEFT} ${at}H${RIGHT}" stroke="#ddd"/>${text(LEFT - 8, at + 5, label, 'text-anchor="end"')}`,
    ),
  ];
  curves.forEach(({ label, trials }, index) => {
    const colour = COLOURS[index % COLOURS.length]!;
    const points = new Set(tradeOff(trials).map((rates) => pointOf(rates).join(',')));
    const [x, y] = pointOf(errorsAt(trials, threshold));
    parts.push(
      `<polyline points="${[...points].join(' ')}" fill="none" stroke="${colour}" stroke-width="${3.5 - 1.5 * index}"/>`,
      `<circle cx="${x}" cy="${y}" r="5" fill="${colour}"/>`,
      text(RIGHT - 12, TOP + 24 + 22 * index, label, `text-anchor="end" fill="${colour}"`),
    );
  });
  return `${parts.join('\n')}\n</svg>\n`;
}
