import { attempt, element } from './dom.js';
import { call } from './requests.js';

const FINGERS = ['A', 'B', 'C', 'D', 'E', 'F'];
const TOUCHES = { '': 'Good touch', light: 'Too light', dark: 'Too wet', blurred: 'Moving', small: 'Tip only' };

/** Puts buttons that stand in for fingers into each element of the class `simulator`. */
export function showSimulators(): void {
  for (const panel of document.querySelectorAll<HTMLElement>('.simulator')) {
    const note = element('p', { className: 'note', role: 'status' });
    const kinds = Object.entries(TOUCHES).map(([value, label]) => new Option(label, value));
    const flaw = element('select', { ariaLabel: 'Kind of touch' }, ...kinds);
    const buttons = FINGERS.map((finger) => {
      const touch = () => call('POST', '/simulator/touch', { finger, flaw: flaw.value || undefined });
      const onclick = () => attempt(note, touch);
      return element('button', { type: 'button', ariaLabel: `Touch with finger ${finger}`, onclick }, finger);
    });
    const title = element('legend', {}, 'Simulated fingers');
    panel.replaceChildren(element('fieldset', {}, title, element('div', { className: 'row' }, ...buttons, flaw), note));
    panel.hidden = false;
  }
}
