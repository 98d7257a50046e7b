import { asFailure } from './requests.js';

export const byId = <Kind extends Element = HTMLElement>(id: string) => document.querySelector<Kind>(`#${id}`)!;

/** Strings become text nodes, so a name is never read as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

export function say(note: HTMLElement, text: string, tone: 'plain' | 'good' | 'warn' | 'bad' = 'plain'): void {
  note.textContent = text;
  note.dataset.tone = tone;
}

/** Runs an action, and shows in `note` why it failed. */
export function attempt(note: HTMLElement, action: () => Promise<unknown>): void {
  say(note, '');
  action().catch((error) => say(note, asFailure(error).message, 'bad'));
}

/** The form needs an element of the class `note`, for its messages. */
export function onSubmit(id: string, action: (values: Record<string, string>, note: HTMLElement) => Promise<unknown>) {
  const form = byId<HTMLFormElement>(id);
  const note = form.querySelector<HTMLElement>('.note')!;
  form.onsubmit = (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = 'true';
    const values = Object.fromEntries(new FormData(form)) as Record<string, string>;
    attempt(note, () =>
      action(values, note)
        .then(() => form.reset())
        .finally(() => (form.ariaBusy = null)),
    );
  };
}

export function confirmed(question: string, verb: string): Promise<boolean> {
  const dialog = byId<HTMLDialogElement>('confirm');
  byId('confirm-question').textContent = question;
  byId('confirm-yes').textContent = verb;
  byId('confirm-yes').onclick = () => dialog.close('yes');
  byId('confirm-no').onclick = () => dialog.close();
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === 'yes')));
}
