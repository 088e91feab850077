import type { ConfigTree } from '../../protocol';
import { changeDetector, fill, h, panel, setText } from '../dom';

const MOST_MATCHES = 300;

function* leavesOf(tree: ConfigTree, prefix: string = ''): Generator<[path: string, value: string]> {
  for (const [name, value] of tree) {
    if (typeof value === 'string') yield [prefix + name, value];
    else yield* leavesOf(value, `${prefix}${name}.`);
  }
}

/** The config. Branches are built as they are opened, and stay open from record to record. */
export class TreePanel {
  readonly filter: HTMLInputElement = h('input', {
    type: 'search',
    placeholder: 'Filter',
    ariaLabel: 'Filter the config',
  });
  private readonly note: HTMLElement = h('span.note');
  private readonly body: HTMLElement = h('div.tree.scroll');
  readonly element: HTMLElement = panel('config', 'Config', [this.note], this.filter, this.body);
  private readonly opened: Map<string, boolean> = new Map();
  private readonly hasChanged: (shown: unknown) => boolean = changeDetector();
  private tree: ConfigTree = [];
  private values: Map<string, string> = new Map();
  /** The values before the last change that was shown. */
  private earlier: Map<string, string> = new Map();

  constructor() {
    this.filter.oninput = () => this.render();
  }

  show(tree: ConfigTree, when: string, configChan: number | undefined): void {
    this.element.hidden = configChan === undefined;
    setText(this.note, `Channel ${configChan}, ${when}`);
    if (!this.hasChanged(tree)) return;
    [this.tree, this.earlier, this.values] = [tree, this.values, new Map(leavesOf(tree))];
    this.render();
  }

  private render(): void {
    const wanted = this.filter.value.trim().toLowerCase();
    if (this.tree.length === 0) return fill(this.body, h('p.message', {}, 'No config has come before this point'));
    if (wanted === '') return fill(this.body, ...this.nodesOf(this.tree, '', 0));
    const matches = [...this.values].filter((entry) => entry.join(' ').toLowerCase().includes(wanted));
    const rest = matches.length === 0 ? 'Nothing matches' : `… and ${matches.length - MOST_MATCHES} more`;
    const leaves = matches.slice(0, MOST_MATCHES).map(([path, value]) => this.leafOf(path, path, value));
    fill(
      this.body,
      ...leaves,
      leaves.length !== matches.length || leaves.length === 0 ? h('p.note', {}, rest) : undefined,
    );
  }

  private nodesOf(tree: ConfigTree, prefix: string, depth: number): HTMLElement[] {
    return tree.map(([name, value]) => {
      const path = prefix + name;
      if (typeof value === 'string') return this.leafOf(name, path, value);
      const open = this.opened.get(path) ?? (depth === 0 || this.values.size <= 60);
      const branch = h('details', { open }, h('summary', {}, name));
      const populate = (): void => {
        if (branch.open && branch.children.length === 1) branch.append(...this.nodesOf(value, `${path}.`, depth + 1));
      };
      branch.ontoggle = () => (this.opened.set(path, branch.open), populate());
      populate();
      return branch;
    });
  }

  private leafOf(label: string, path: string, value: string): HTMLElement {
    const earlier = this.earlier.get(path) ?? value;
    const title = earlier === value ? path : `${path}, shown before as ${earlier}`;
    return h(earlier === value ? 'div.leaf' : 'div.leaf.changed', { title }, h('span', {}, label), h('b', {}, value));
  }
}
