// Builds the page's elements. Strings only ever become text nodes, so nothing from a file is read as markup.

export type Child = Node | string | false | undefined;

/** `h('p.note.wide', { title }, 'text')`: a tag with its classes, properties and children. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  selector: Tag | `${Tag}.${string}`,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = selector.split('.');
  const element = Object.assign(document.createElement(tag as Tag), properties);
  element.classList.add(...classes);
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => !!child));
}

/** Leaves an element alone whose text is right, so that a selection in it survives the polling. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** Tells whether a value differs from the last one that it was given. */
export function changeDetector(): (value: unknown) => boolean {
  let last: string | undefined;
  return (value) => last !== (last = JSON.stringify([value]));
}

const ICONS = {
  first: 'M4 3v10M12 3L7 8l5 5',
  previous: 'M10.5 3l-5 5 5 5',
  next: 'M5.5 3l5 5-5 5',
  last: 'M12 3v10M4 3l5 5-5 5',
  theme: 'M13.5 9.5a5.8 5.8 0 1 1-7-7 4.7 4.7 0 0 0 7 7z',
  keys: 'M1.5 4h13v8h-13zM4.5 6.7h.1M8 6.7h.1M11.5 6.7h.1M5.5 9.5h5',
};

export function iconButton(icon: keyof typeof ICONS, label: string, onclick: () => void): HTMLButtonElement {
  const [svg, path] = ['svg', 'path'].map((tag) => document.createElementNS('http://www.w3.org/2000/svg', tag));
  svg.setAttribute('viewBox', '0 0 16 16');
  path.setAttribute('d', ICONS[icon]);
  svg.append(path);
  return h('button.icon', { title: label, ariaLabel: label, onclick }, svg);
}

export function setPressed(button: Element, isPressed: boolean): void {
  button.setAttribute('aria-pressed', String(isPressed));
}

/** It gives the focus back after a choice by mouse, so that the arrow keys step again. */
export function select(label: string, onChoice: (value: string) => void, choices: string[][] = []): HTMLSelectElement {
  const element = h('select', { ariaLabel: label, title: label }, ...optionsOf(choices));
  let isByPointer = false;
  element.onpointerdown = () => (isByPointer = true);
  element.onblur = () => (isByPointer = false);
  element.onchange = () => {
    if (isByPointer) element.blur();
    onChoice(element.value);
  };
  return element;
}

export function optionsOf(choices: string[][]): HTMLOptionElement[] {
  return choices.map(([value, text = value]) => h('option', { value }, text));
}

export function panel(name: string, title: string, tools: Child[], ...content: Child[]): HTMLElement {
  const head = h('header', {}, h('h2', {}, title), ...tools);
  return h(`section.panel.${name}`, { ariaLabel: title }, head, ...content);
}

export function definitions(rows: readonly (readonly [string, string])[]): HTMLElement {
  return h('dl', {}, ...rows.flatMap(([label, value]) => [h('dt', {}, label), h('dd', {}, value)]));
}

export function table(titles: string[], rows: HTMLTableRowElement[]): HTMLTableElement {
  const head = h('tr', {}, ...titles.map((title) => h('th', {}, title)));
  return h('table', {}, h('thead', {}, head), h('tbody', {}, ...rows));
}

/** A row that can be chosen. It acts as the button goes down, since polling may replace it before that comes up. */
export function choiceRow(cells: Child[], isChosen: boolean, choose: () => void): HTMLTableRowElement {
  const onkeydown = (event: KeyboardEvent): unknown => event.key === 'Enter' && choose();
  const properties = { tabIndex: 0, ariaSelected: String(isChosen), onpointerdown: choose, onkeydown };
  return h('tr.choice', properties, ...cells.map((cell) => h('td', {}, cell)));
}
