import type { Print } from './messages.js';

/** Draws a print, or without one wipes the canvas. */
export function showPrint(canvas: HTMLCanvasElement, print?: Print): void {
  canvas.hidden = !print;
  canvas.width = print?.width ?? 0;
  canvas.height = print?.height ?? 0;
  if (!print) return;
  const greys = atob(print.pixels);
  const image = new ImageData(print.width, print.height);
  for (let at = 0; at < greys.length; at++) {
    image.data.fill(greys.charCodeAt(at), 4 * at, 4 * at + 3);
    image.data[4 * at + 3] = 255;
  }
  canvas.getContext('2d')!.putImageData(image, 0, 0);
}
