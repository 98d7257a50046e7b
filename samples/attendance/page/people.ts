import { attempt, byId, confirmed, element, onSubmit } from './dom.js';
import { editFingers } from './enrol.js';
import type { Person } from './messages.js';
import { call, latestOnly } from './requests.js';

export const showPeople = latestOnly(async (signal) => {
  const people = await call<Person[]>('GET', '/admin/people', undefined, signal);
  byId('people-list').replaceChildren(...people.map(itemFor));
});

function itemFor(person: Person): HTMLElement {
  const { id, name, role, fingers } = person;
  const count = ['No finger yet', '1 finger'][fingers.length] ?? `${fingers.length} fingers`;
  const about = element('small', {}, role === 'administrator' ? `Administrator · ${count}` : count);
  const button = (label: string, ariaLabel: string, action: (person: Person) => Promise<void>) => {
    const onclick = () => attempt(byId('people-note'), () => action(person));
    return element('button', { id: `${label}-${id}`, ariaLabel, onclick }, label);
  };
  return element(
    'li',
    {},
    element('div', {}, element('bdi', {}, name), about),
    button('Fingers', `Fingers of ${name}`, edit),
    button('Remove', `Remove ${name}`, remove),
  );
}

async function edit(person: Person): Promise<void> {
  await editFingers(person);
  await showPeople();
  byId(`Fingers-${person.id}`)?.focus();
}

async function remove({ id, name }: Person): Promise<void> {
  if (!(await confirmed(`Remove ${name}? Their fingers are erased, and their log entries stay.`, 'Remove'))) return;
  await call('DELETE', `/admin/people/${id}`);
  await showPeople();
  byId('people-title').focus();
}

const isAdministrator = byId<HTMLInputElement>('new-is-administrator');

function askForPassword(asked: boolean): void {
  byId('new-password-field').hidden = byId<HTMLInputElement>('new-password').disabled = !asked;
}

isAdministrator.onchange = () => askForPassword(isAdministrator.checked);
onSubmit('add-person', async (values) => {
  const person = await call<Person>('POST', '/admin/people', values);
  askForPassword(false);
  await showPeople();
  attempt(byId('people-note'), () => edit(person));
});
