/** @import { Pixel } from "./types.js" */
import { run } from "./data.js";
import { byId } from "./dom.js";

const MOST_ZOOM = 40;
const ZOOM_STEP = 1.6;
/** A pointer that moves further than so many pixels drags, and does not click. */
const LEAST_DRAG = 5;

export const picture = byId("map", SVGSVGElement);
/** The magnification, and the share of the whole picture that lies left of and above what is shown. */
const camera = { zoom: 1, left: 0, top: 0 };
let redraw = () => {};

/** @returns {Pixel} */
export function screenSize() {
  const [width, height] = run.ground.size;
  const shown = picture.clientWidth || width;
  return [shown, (shown * height) / width];
}

/** From the picture's own pixels to the screen's. */
export function projection() {
  const [width, height] = screenSize();
  const { zoom, left, top } = camera;
  return { zoom, factor: (zoom * width) / run.ground.size[0], shift: [-left * zoom * width, -top * zoom * height] };
}

/** @type {(zoom: number, left: number, top: number) => void} */
function look(zoom, left, top) {
  const within = (/** @type {number} */ share) => Math.min(Math.max(share, 0), 1 - 1 / zoom);
  Object.assign(camera, { zoom, left: within(left), top: within(top) });
  picture.classList.toggle("zoomed", zoom > 1);
  redraw();
}

/**
 * Zooms, so that what lay under one point of the screen lies under another.
 * @type {(factor: number, from: Pixel, to?: Pixel) => void}
 */
function move(factor, from, to = from) {
  const [width, height] = screenSize();
  const zoom = Math.min(Math.max(camera.zoom * factor, 1), MOST_ZOOM);
  look(zoom, camera.left + (from[0] / camera.zoom - to[0] / zoom) / width, camera.top + (from[1] / camera.zoom - to[1] / zoom) / height);
}

/** @param {number} site */
export function centreOn(site) {
  const { x, y } = run.sites[site];
  const half = 0.5 / camera.zoom;
  look(camera.zoom, x / run.ground.size[0] - half, y / run.ground.size[1] - half);
}

/** @type {(event: MouseEvent) => Pixel} */
function pointer(event) {
  const box = picture.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/**
 * One pointer drags, and two pinch.
 * @param {(at: Pixel) => void} click
 */
function followPointers(click) {
  /** @type {Map<number, Pixel>} */
  const pointers = new Map();
  let travel = 0;
  const middle = () => /** @type {Pixel} */ ([0, 1].map((axis) => [...pointers.values()].reduce((sum, own) => sum + own[axis], 0) / pointers.size));
  const spread = () => [...pointers.values()].reduce((sum, own) => sum + Math.hypot(own[0] - middle()[0], own[1] - middle()[1]), 0) || 1;
  picture.addEventListener("pointerdown", (event) => {
    travel = pointers.size > 0 ? Infinity : 0;
    pointers.set(event.pointerId, pointer(event));
    picture.setPointerCapture(event.pointerId);
  });
  picture.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const [from, before] = [middle(), spread()];
    pointers.set(event.pointerId, pointer(event));
    travel += Math.hypot(middle()[0] - from[0], middle()[1] - from[1]);
    move(spread() / before, from, middle());
  });
  picture.addEventListener("pointerup", (event) => pointers.delete(event.pointerId) && travel < LEAST_DRAG && click(pointer(event)));
  picture.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
}

/** @type {(draw: () => void, click: (at: Pixel) => void) => void} */
export function enableZoom(draw, click) {
  redraw = draw;
  followPointers(click);
  const centre = () => /** @type {Pixel} */ (screenSize().map((side) => side / 2));
  // The wheel alone scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl.
  picture.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    move(ZOOM_STEP ** -Math.min(Math.max(event.deltaY / 100, -1), 1), pointer(event));
  }, { passive: false });
  picture.addEventListener("keydown", (event) => {
    /** @type {Record<string, Pixel | undefined>} */
    const steps = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
    const step = steps[event.key];
    if (!step || camera.zoom === 1) return;
    event.preventDefault();
    move(1, [0, 0], step);
  });
  byId("zoom-in", HTMLElement).addEventListener("click", () => move(ZOOM_STEP, centre()));
  byId("zoom-out", HTMLElement).addEventListener("click", () => move(1 / ZOOM_STEP, centre()));
  byId("zoom-reset", HTMLElement).addEventListener("click", () => look(1, 0, 0));
  new ResizeObserver(draw).observe(picture);
}
