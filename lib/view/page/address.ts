// What the page shows is kept behind the # of its address, so that the address can be shared.

// Browsers refuse to change the address more than a few times a second.
const PAUSE_MS = 350;

let parameters = new URLSearchParams(location.hash.slice(1));
let pause: number | undefined;

function write(): void {
  const hash = `#${parameters}`.replaceAll('%2C', ',');
  pause = undefined;
  if (hash === (location.hash || '#')) return;
  history.replaceState(null, '', hash);
  pause = setTimeout(write, PAUSE_MS);
}

export const address = {
  get(name: string): string | undefined {
    return parameters.get(name) ?? undefined;
  },

  count(name: string): number | undefined {
    const text = parameters.get(name) ?? '';
    return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
  },

  set(name: string, value: string | number | undefined): void {
    if (value === undefined) parameters.delete(name);
    else parameters.set(name, String(value));
    if (pause === undefined) write();
  },

  toggle(name: string): void {
    this.set(name, parameters.has(name) ? undefined : 1);
  },

  /** For when the user has changed it. */
  onChange(listener: () => void): void {
    addEventListener('hashchange', (event) => {
      parameters = new URLSearchParams(new URL(event.newURL).hash.slice(1));
      listener();
    });
  },
};
