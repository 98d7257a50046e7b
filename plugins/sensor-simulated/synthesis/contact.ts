import type { Random } from './random.js';

export const FLAWS = ['light', 'dark', 'blurred', 'low-contrast', 'small', 'off-centre', 'blank'] as const;
/** A way to touch badly on purpose. */
export type TouchFlaw = (typeof FLAWS)[number];

/** How a finger meets the glass in one touch. Lengths are pixels at 500 dpi. */
export interface Contact {
  /** Of the fingertip from the middle of the picture. */
  readonly shiftX: number;
  readonly shiftY: number;
  /** Degrees, counter-clockwise on the screen. */
  readonly rotation: number;
  /** The middle and the half axes of the patch of skin that touches, on the finger. */
  readonly patchX: number;
  readonly patchY: number;
  readonly patchWidth: number;
  readonly patchHeight: number;
  /** From −1 (no ridge touches) to 1 (the valleys touch too). */
  readonly pressure: number;
  /** The most that skin is dragged out of place. */
  readonly stretch: number;
  /** Grey levels: of the empty glass, the darkening by a ridge, and the most that the camera adds or takes. */
  readonly background: number;
  readonly contrast: number;
  readonly noise: number;
  /** The radius of the smear of a moving finger. */
  readonly blur: number;
}

/** The ranges are chosen by eye, to look like a willing user on an optical reader. */
export function chooseContact(random: Random, flaw: TouchFlaw | undefined): Contact {
  const pressure = random.between(-0.2, 0.3);
  const ordinary: Contact = {
    shiftX: random.around(28),
    shiftY: random.around(32),
    rotation: random.around(18),
    patchX: random.around(20),
    patchY: random.around(22),
    patchWidth: random.between(138, 156) + 30 * pressure,
    patchHeight: random.between(176, 194) + 30 * pressure,
    pressure,
    stretch: random.between(2, 5),
    background: random.between(232, 246),
    contrast: random.between(165, 205),
    noise: random.between(5, 12),
    blur: 0,
  };
  return { ...ordinary, ...(flaw && spoil(flaw, random)) };
}

function spoil(flaw: TouchFlaw, random: Random): Partial<Contact> {
  switch (flaw) {
    case 'light':
      return { pressure: -1.05, background: 248, contrast: 70, noise: 5 };
    case 'dark':
      return { pressure: 1.48, background: 110, contrast: 108 };
    case 'blurred':
      return { blur: 4, pressure: 0.1 };
    case 'low-contrast':
      return { background: 150, contrast: 12, noise: 4 };
    case 'small':
      return { patchWidth: random.between(44, 52), patchHeight: random.between(52, 60) };
    case 'off-centre':
      return { shiftX: random.sign() * random.between(215, 228), patchX: 0, patchWidth: 165 };
    case 'blank':
      return { contrast: 0 };
  }
}
