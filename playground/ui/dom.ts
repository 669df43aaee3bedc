export type Child = Node | string | undefined | false;
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => unknown)>;

/** Makes an element. Strings become text nodes, so nothing that a user wrote is ever read as markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (tag === 'button') element.setAttribute('type', 'button');
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value as EventListener);
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? '' : `${value}`);
  }
  fill(element, ...children);
  return element;
}

/** The same for SVG. */
export function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: Child[]
): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  fill(element, ...children);
  return element;
}

/** Replaces the content of an element. */
export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== undefined && child !== false));
}

/** Strokes on a square of 20. */
const ICONS = {
  mesh: 'M3 3h14v14H3zM10 3v14M10 10h7M13.5 10v7',
  solve: 'M3 3v14h14M6 5l3 5 3 1.5 4 2.5',
  fit: 'M2 14c3-9 5-9 8-4s5 4 8-4M4 6h.01M10 15h.01M13 6h.01M17 13h.01',
  theme: 'M16.5 12A7 7 0 0 1 8 3.5a7 7 0 1 0 8.5 8.5z',
  download: 'M10 3v10M6 9l4 4 4-4M4 17h12',
  open: 'M10 13V3M6 7l4-4 4 4M4 13v4h12v-4',
  undo: 'M7 4 3 8l4 4M3 8h9a4 4 0 0 1 0 8H9',
  redo: 'm13 4 4 4-4 4M17 8H8a4 4 0 0 0 0 8h3',
  plus: 'M10 4v12M4 10h12',
  minus: 'M4 10h12',
  whole: 'M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4',
  finest: 'M10 2v4M10 14v4M2 10h4M14 10h4M10 5a5 5 0 1 0 0 10 5 5 0 0 0 0-10M10 10h.01',
  play: 'M6 4v12l10-6z',
  stop: 'M5 5h10v10H5z',
};

export function icon(name: keyof typeof ICONS): SVGElement {
  return svg(
    'svg',
    { viewBox: '0 0 20 20', class: 'icon', 'aria-hidden': 'true' },
    svg('path', { d: ICONS[name] }),
  );
}

export function iconButton(
  name: keyof typeof ICONS,
  label: string,
  onclick: () => unknown,
): HTMLButtonElement {
  return h('button', { class: 'square', 'aria-label': label, title: label, onclick }, icon(name));
}

/** A picture from the library as a part of the page, so that it takes the theme's colours. */
export function picture(markup: string): Element {
  return new DOMParser().parseFromString(markup, 'image/svg+xml').documentElement;
}

/** Returns a function that asks for one call of `draw` before the next frame. */
export function oncePerFrame(draw: () => void): () => void {
  let isAsked = false;
  return () => {
    if (isAsked) return;
    isAsked = true;
    requestAnimationFrame(() => {
      isAsked = false;
      draw();
    });
  };
}

/** Returns a function that runs `work`. Calls that come while it is busy become one more run afterwards. */
export function coalesced(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let isAsked = false;
  async function loop(): Promise<void> {
    try {
      while (isAsked) {
        isAsked = false;
        await work();
      }
    } finally {
      running = undefined;
    }
  }
  return () => {
    isAsked = true;
    running ??= loop();
    return running;
  };
}
