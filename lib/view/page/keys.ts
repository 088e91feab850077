import { h } from './dom';

/** Keys that belong together, with an action for each. */
export interface Key {
  keys: string[];
  does: string;
  actions: (() => unknown)[];
}

const CAPS: Partial<Record<string, string>> = { ArrowLeft: '←', ArrowRight: '→', PageUp: 'PgUp', PageDown: 'PgDn' };

const capOf = (key: string): string => key.replace(/\w{2,}$/, (name) => CAPS[name] ?? name).replace('Shift+', '⇧ ');

/** Listens for the keys, and returns the dialog that lists them. */
export function bindKeys(bindings: Key[]): HTMLDialogElement {
  const all: Key[] = [...bindings, { keys: ['?'], does: 'This list', actions: [() => dialog.showModal()] }];
  const rows = all.flatMap(({ keys, does }) => [
    h('dt', {}, ...keys.map((key) => h('kbd', {}, capOf(key)))),
    h('dd', {}, does),
  ]);
  const hint = h(
    'p.note',
    {},
    'Drag across a plot to zoom in, and double-click to see all again. In the spectrum, click or Shift-drag to pick a region.',
  );
  const dialog = h('dialog', { onclick: () => dialog.close() }, h('h2', {}, 'Keys'), h('dl', {}, ...rows), hint);
  addEventListener('keydown', (event) => {
    const { target, key, shiftKey } = event;
    const isTyping = target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
    if (isTyping && key === 'Escape') target.blur();
    if (isTyping || dialog.open || event.ctrlKey || event.metaKey || event.altKey) return;
    const name = shiftKey && key.length > 1 ? `Shift+${key}` : key;
    const binding = all.find(({ keys }) => keys.includes(name));
    if (!binding) return;
    event.preventDefault();
    binding.actions[binding.keys.indexOf(name)]();
  });
  return dialog;
}
