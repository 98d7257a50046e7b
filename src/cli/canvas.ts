export type Colour = readonly [red: number, green: number, blue: number];

/** A colour picture to draw on, three bytes a pixel. What falls outside is dropped. */
export class Canvas {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;

  constructor(width: number, height: number) {
    this.width = width;
    this.height = height;
    this.pixels = new Uint8Array(width * height * 3);
  }

  square(left: number, top: number, side: number, colour: Colour): void {
    for (let y = Math.max(0, top); y < Math.min(this.height, top + side); y++) {
      for (let x = Math.max(0, left); x < Math.min(this.width, left + side); x++) {
        const at = (y * this.width + x) * 3;
        this.pixels[at] = colour[0];
        this.pixels[at + 1] = colour[1];
        this.pixels[at + 2] = colour[2];
      }
    }
  }

  /** A line between two distances from a point, at an angle in degrees counter-clockwise on the screen. */
  stroke(
    x: number,
    y: number,
    angle: number,
    [from, to]: readonly [number, number],
    colour: Colour,
    pen: number,
  ): void {
    const radians = (angle * Math.PI) / 180;
    for (let distance = from; distance <= to; distance += 0.5) {
      const left = Math.round(x + distance * Math.cos(radians) - pen / 2);
      const top = Math.round(y - distance * Math.sin(radians) - pen / 2);
      this.square(left, top, pen, colour);
    }
  }
}
