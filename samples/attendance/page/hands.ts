// Two hands, palms down, as their owner sees them. Fingers 1 to 5 are the right hand and 6 to 10 the left, thumb first.

const NAMES = ['thumb', 'index finger', 'middle finger', 'ring finger', 'little finger'];
/** Of the right hand: where each finger is rooted, its tilt in degrees, and its length. */
const FINGERS = [
  { x: 82, y: 192, tilt: -42, length: 92 },
  { x: 84, y: 136, tilt: -11, length: 108 },
  { x: 114, y: 132, tilt: -1, length: 118 },
  { x: 143, y: 136, tilt: 9, length: 110 },
  { x: 168, y: 150, tilt: 21, length: 92 },
];
const PALM = 'M68 128Q120 104 184 140Q186 184 166 214Q160 224 160 240H96Q96 226 84 216Q62 196 62 176Q70 160 68 128Z';

export const fingerName = (finger: number) => `${finger <= 5 ? 'right' : 'left'} ${NAMES[(finger - 1) % 5]}`;

function shape(tag: string, attributes: Record<string, string | number>, ...children: SVGElement[]): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Draws the hands, with each finger as a button. Gives the function that marks the fingers. */
export function drawHands(svg: SVGElement, onChoose: (finger: number) => void) {
  const buttons = new Map<number, SVGElement>();
  const draw = (finger: number, mirror: number) => {
    const { x, y, tilt, length } = FINGERS[(finger - 1) % 5]!;
    const upright = `translate(0 ${17 - length}) rotate(${-tilt}) scale(${mirror} 1)`;
    const button = shape(
      'g',
      { class: 'finger', role: 'button', tabindex: 0, transform: `translate(${x} ${y}) rotate(${tilt})` },
      shape('rect', { x: -15, y: -length, width: 30, height: length + 15, rx: 15 }),
      shape('circle', { cy: 17 - length, r: 10 }),
      shape('path', { d: 'M-5 0l3.5 4L5 -4', transform: upright }),
    );
    button.onclick = () => onChoose(finger);
    button.onkeydown = (event) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      onChoose(finger);
    };
    buttons.set(finger, button);
    return button;
  };
  const hand = (fingers: number[], mirror: number) =>
    shape(
      'g',
      { transform: `translate(220 0) scale(${mirror} 1)` },
      ...fingers.map((finger) => draw(finger, mirror)),
      shape('path', { class: 'palm', d: PALM }),
    );
  svg.prepend(hand([10, 9, 8, 7, 6], -1), hand([1, 2, 3, 4, 5], 1));

  return (enrolled: readonly number[], chosen?: number) => {
    for (const [finger, button] of buttons) {
      button.classList.toggle('enrolled', enrolled.includes(finger));
      button.classList.toggle('chosen', finger === chosen);
      button.ariaLabel = `${enrolled.includes(finger) ? 'Remove' : 'Enrol'} ${fingerName(finger)}`;
    }
  };
}
