import { OrthographicCamera } from 'three';
import type { Side } from 'tspline/mesh';
import { Painter } from '../surface/painter.ts';
import type { Sheet } from '../surface/sheet.ts';
import { Camera, type Lens } from '../ui/camera.ts';
import type { Ramp } from '../ui/colours.ts';
import { fill, h, oncePerFrame, picture } from '../ui/dom.ts';
import { steer, zoomButtons } from '../ui/gestures.ts';
import type { Outline } from './field.ts';

const LABEL = 'The solution on its mesh. Arrow keys pan, plus and minus zoom, and 0 shows all.';
/** Pixels from a side to its name. */
const NAME_GAP = 17;

/** A field on a planar patch. While the camera moves, the last sheet moves with it until a new one comes. */
export class FieldCanvas {
  readonly element: HTMLElement;
  readonly camera: Camera;
  private readonly canvas = h('canvas');
  private readonly names = h('div', { class: 'names', 'aria-hidden': 'true' });
  private readonly surface = h(
    'div',
    { class: 'surface', tabindex: 0, role: 'application', 'aria-label': LABEL },
    this.canvas,
    this.names,
  );
  private readonly drawSoon = oncePerFrame(() => this.draw());
  private readonly painter = Painter.on(this.canvas, this.drawSoon);
  private outline: Outline | undefined;
  /** The view that the sheet was made for. */
  private lens: Lens | undefined;
  private showsMesh = true;
  private stressed: Side | undefined;

  constructor(onMove: () => void) {
    this.camera = new Camera(36, () => {
      this.drawSoon();
      onMove();
    });
    this.element = h('div', { class: 'picture' }, this.surface, this.painter && zoomButtons(this.camera));
    if (this.painter) steer(this.surface, this.camera);
  }

  get hasWebGl(): boolean {
    return this.painter !== undefined;
  }

  setOutline(outline: Outline): void {
    const isNew = String(outline.box) !== String(this.outline?.box);
    this.outline = outline;
    if (!isNew) return;
    this.lens = undefined;
    this.camera.showWhole(outline.box);
  }

  setSheet(sheet: Sheet, lens: Lens, ramp: Ramp, showsMesh: boolean): void {
    this.painter?.setSheet(sheet, ramp);
    [this.lens, this.showsMesh] = [lens, showsMesh];
    this.drawSoon();
  }

  /** Shows a still picture instead. */
  setPicture(svg: string): void {
    fill(this.element, h('div', { class: 'plot still' }, picture(svg)));
  }

  /** Makes the name of a side stand out. */
  stress(side: Side | undefined): void {
    this.stressed = side;
    this.drawSoon();
  }

  private draw(): void {
    const { camera, painter, lens, outline } = this;
    const { width, height } = camera;
    if (!painter || !lens || !outline || width === 0) return;
    const [x, y] = camera.toScreen(lens.centre);
    painter.content.position.set(x, height - y, 0);
    painter.content.scale.setScalar(camera.scale / lens.scale);
    painter.draw(new OrthographicCamera(0, width, height, 0, -1, 1), width, height, this.showsMesh);
    const names = outline.sides.map(({ side, at, outward }) => {
      const [left, top] = camera.toScreen(at);
      const style = `left: ${left + NAME_GAP * outward[0]}px; top: ${top - NAME_GAP * outward[1]}px`;
      const isInView = left > 0 && left < width && top > 0 && top < height;
      return isInView && h('span', { class: side === this.stressed && 'stressed', style }, side);
    });
    fill(this.names, ...names);
  }
}
