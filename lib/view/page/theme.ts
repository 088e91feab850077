const SERIES_COLOURS = 10;

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const { dataset } = document.documentElement;

function apply(): void {
  dataset.theme = localStorage.getItem('theme') ?? (systemIsDark.matches ? 'dark' : 'light');
  dispatchEvent(new Event('themechange'));
}

/** Follows the system, until the user chooses. */
export function startTheme(): void {
  systemIsDark.addEventListener('change', apply);
  apply();
}

export function toggleTheme(): void {
  localStorage.setItem('theme', dataset.theme === 'dark' ? 'light' : 'dark');
  apply();
}

/** The CSS variable that holds the colour of the nth line. */
export const seriesColour = (n: number): string => `--series-${n % SERIES_COLOURS}`;

/** A variable's present value, for a canvas. */
export const cssValue = (variable: string): string => getComputedStyle(document.body).getPropertyValue(variable);
