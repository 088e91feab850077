import type { EventReply } from '../../protocol';
import { definitions, fill, h, panel, setText } from '../dom';

export class HeaderPanel {
  private readonly kind: HTMLElement = h('span.note');
  private readonly body: HTMLElement = h('div.body');
  readonly element: HTMLElement = panel('header', 'Header', [this.kind], this.body);

  show(event: EventReply | undefined): void {
    setText(this.kind, event?.kind ?? '');
    if (!event) return fill(this.body, h('p.message', {}, 'No event'));
    const flags = event.flags?.map(([name, isSet]) =>
      h(isSet ? 'span.flag.set' : 'span.flag', { title: isSet ? 'Set' : 'Not set' }, name),
    );
    const trigger = flags && h('div.flags', { title: 'Software trigger flags' }, ...flags);
    fill(this.body, definitions(event.header), trigger);
  }
}
