import { Resvg } from '@resvg/resvg-js';
import { parseXml } from '@rgrove/parse-xml';

/** Every element below a node, with the sum of the translations around it. */
function* walk(node, x = 0, y = 0) {
  for (const child of node.children.filter(({ type }) => type === 'element')) {
    const [dx, dy] = child.attributes.transform
      ?.match(/^translate\((\S+) (\S+)\)/)
      ?.slice(1)
      .map(Number) ?? [0, 0];
    yield { name: child.name, ...child.attributes, text: child.text, origin: [x + dx, y + dy], node: child };
    yield* walk(child, x + dx, y + dy);
  }
}

/** A picture as a strict XML parser and a renderer see it. */
export function inspect(svg) {
  const elements = [...walk(parseXml(svg))];
  const areas = elements.filter(({ name }) => name === 'svg').slice(1);
  let image = null;
  const pixel = (x, y) => {
    if (!image) {
      const { pixels, width } = new Resvg(svg, { font: { loadSystemFonts: false } }).render();
      image = { pixels, width };
    }
    const first = 4 * (Math.floor(y) * image.width + Math.floor(x));
    return [...image.pixels.subarray(first, first + 3)];
  };
  /** The pixel of a place given as shares of a plot area's width and height, from its lower left corner. */
  const place = (s, t, { origin, width, height } = areas[0]) => [
    origin[0] + s * (width - 4),
    origin[1] + (1 - t) * (height - 4),
  ];
  return {
    elements,
    areas,
    texts: elements.filter(({ name }) => name === 'text').map(({ text }) => text),
    ofClass: (name) => elements.filter((element) => element.class === name),
    colourAt: (s, t, area) => pixel(...place(s, t, area)),
    /** The colour of the bar beside the tick with this label, a little to the inside. */
    barColourAt: (label) => {
      const tick = elements.findLast(({ name, text, x }) => name === 'text' && text === label && x === '21');
      return pixel(tick.origin[0] + 7, tick.origin[1] + Number(tick.y) - 4);
    },
    /** The points of the paths in an element of a class, as shares of the plot area. They must be polylines. */
    polylinesOf: (name) =>
      elements
        .filter((element) => element.class === name)
        .flatMap((element) => [element, ...walk(element.node)])
        .flatMap(({ d }) => d?.split('M').slice(1) ?? [])
        .map((line) =>
          [...line.matchAll(/(\S+) (\S+)/g)].map(([, x, y]) => [
            x / (areas[0].width - 4),
            1 - y / (areas[0].height - 4),
          ]),
        ),
  };
}

export const difference = (a, b) => Math.max(...a.map((channel, k) => Math.abs(channel - b[k])));
export const brightness = (colour) => (colour[0] + colour[1] + colour[2]) / 3;

export const HOSTILE = '</text></svg><script>alert("1")</script> & \u0000\u001b]]>';
