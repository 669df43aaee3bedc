const system = matchMedia('(prefers-color-scheme: dark)');
const listeners: (() => void)[] = [];
let isReversed = false;

export function isDark(): boolean {
  return system.matches !== isReversed;
}

function apply(): void {
  document.documentElement.dataset.theme = isDark() ? 'dark' : 'light';
  for (const listener of listeners) listener();
}

export function toggleTheme(): void {
  isReversed = !isReversed;
  apply();
}

/** Canvases take their colours from the style sheet, and so must be drawn again. */
export function onThemeChange(listener: () => void): void {
  listeners.push(listener);
}

/** A colour of the theme, such as `accent`, as #rrggbb. */
export function themeColour(name: string): string {
  const written = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  // The minifier shortens colours where it can.
  return written.length === 4 ? written.replace(/\w/g, '$&$&') : written;
}

system.addEventListener('change', apply);
apply();
