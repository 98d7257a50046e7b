import type { Picture } from '../picture.js';

/** Applies the orientation tag of TIFF and Exif, from 1 to 8. Half of them mirror, and a mirrored print never matches. */
export function upright(picture: Picture, orientation: number): Picture {
  if (!(orientation >= 2 && orientation <= 8)) return picture;
  const { width, height, resolution } = picture;
  const transposed = orientation >= 5;
  const flipX = [2, 3, 7, 8].includes(orientation);
  const flipY = [3, 4, 6, 7].includes(orientation);
  const pixels = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const row = (flipY ? height - 1 - y : y) * width;
    for (let x = 0; x < width; x++) {
      pixels[transposed ? x * height + y : y * width + x] = picture.pixels[row + (flipX ? width - 1 - x : x)]!;
    }
  }
  if (!transposed) return { ...picture, pixels };
  return { width: height, height: width, pixels, resolution: resolution && { x: resolution.y, y: resolution.x } };
}
