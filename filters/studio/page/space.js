// The 3D view. It is drawn only when something has changed.

import * as THREE from './three/build/three.module.js';
import { Camera } from './camera.js';
import { assign, enlargeButton, faultBox, find, html, part, say, segments, svg } from './dom.js';
import { Handles } from './handles.js';
import { Materials } from './materials.js';
import { legend, ruler, triad } from './overlay.js';
import { SceneObjects } from './scene.js';
import { figure } from './ticks.js';

/** @import { Client } from './client.js' */
/** @import { Body, Handle, Part, State } from './types.js' */

/** @type {Record<string, string | undefined>} */
const SHADINGS = { shaded: 'Roles', zebra: 'Zebra', gauss: 'Gaussian curvature', mean: 'Mean curvature' };
const LEAST_FACING = 0.15; // the cosine below which a plane is too nearly edge-on to drag in
const CLICK_SLACK = 3; // pixels

/** @param {HTMLCanvasElement} canvas */
function makeRenderer(canvas) {
  const context = canvas.getContext('webgl', { antialias: true, alpha: true });
  return context ? new THREE.WebGLRenderer({ canvas, context, alpha: true }) : undefined;
}

export class Space {
  /** The keys of what is not drawn, as SceneObjects knows them. */
  hidden = new Set(['stream']);
  #stage = part('stage');
  #canvas = html('canvas');
  #marks = svg('g');
  #fault = faultBox();
  #renderer = makeRenderer(this.#canvas);
  #materials = new Materials();
  #world = new THREE.Scene();
  #camera = new Camera(this.#canvas, () => this.#turned());
  /** @type {SceneObjects | undefined} */
  #objects;
  /** @type {'meridional' | 'axial'} */
  #plane = 'meridional';
  #aimed = false;
  #drawingDue = false;
  #shadings = '';
  #handles;
  #client;
  #state;

  /**
   * @param {Client} client
   * @param {State} state the first, which has yet to be shown
   */
  constructor(client, state) {
    this.#client = client;
    this.#state = state;
    this.#handles = new Handles(client, {
      fault: this.#fault,
      diagram: () => this.#plane,
      pixelOf: ({ point }) => this.#camera.pixelOf(new THREE.Vector3(...point)),
      placeAt: (handle, x, y) => this.#placeAt(handle, x, y),
      changed: () => this.#describePicked(),
    });
    this.#stage.prepend(this.#canvas, svg('svg', {}, this.#marks, this.#handles.element), this.#fault);
    if (!this.#renderer) say('This browser has no WebGL, so the 3D view shows no surfaces.', true);
    this.#addControls();
    this.#addLayers(state);
    this.#canvas.ondblclick = () => this.#camera.fit(this.#samples());
    this.#canvas.onpointerdown = (down) => {
      this.#canvas.onclick = (up) => {
        if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < CLICK_SLACK)
          this.#probe(up.offsetX, up.offsetY);
      };
    };
    new ResizeObserver(() => this.#resize()).observe(this.#stage);
  }

  /** @param {State} state */
  show(state) {
    const { scene, model, fillet } = state;
    const shadings = [...Object.keys(SHADINGS), ...(model?.quantities ?? [])];
    const select = find('show', HTMLSelectElement);
    if (shadings.join() !== this.#shadings)
      select.replaceChildren(...shadings.map((value) => html('option', { value }, shadingName(value))));
    this.#shadings = shadings.join();
    if (select.value !== this.#client.view.show) select.value = this.#client.view.show;
    part('legend').toggleAttribute('hidden', !scene.scale);
    if (scene.scale) part('legend').replaceChildren(...legend(shadingName(scene.show), scene.scale));
    if (fillet?.fault) this.#fault.textContent = `No fillet: ${fillet.fault}`;
    else if (this.#state.fillet?.fault) this.#fault.textContent = '';
    const units = this.#state.design?.units;
    this.#state = state;
    if (units !== state.design?.units) this.#drawKeys();
    this.#build();
  }

  /**
   * @param {string} key
   * @param {boolean} shown
   */
  setShown(key, shown) {
    this.hidden[shown ? 'delete' : 'add'](key);
    this.#build();
    if (this.#camera.isFitted && /^(row|hub|curves|body)/.test(key)) this.#camera.fit(this.#samples());
    if (key !== 'stream') return;
    this.#client.view.streams = shown;
    void this.#client.request('state');
  }

  #addControls() {
    const select = find('show', HTMLSelectElement);
    select.onchange = () => {
      this.#client.view.show = select.value;
      void this.#client.request('state');
    };
    const markPlane = segments(
      part('drag-plane'),
      [
        ['meridional', 'r–z'],
        ['axial', 'r–θ'],
      ],
      (plane) => {
        this.#plane = plane;
        markPlane(plane);
        this.#drawHandles();
      },
    );
    markPlane(this.#plane);
    segments(
      part('bearings'),
      [
        ['home', 'Home'],
        ['meridional', 'Side'],
        ['axial', 'Front'],
      ],
      (bearing) => this.#camera.lookFrom(bearing, this.#state.scene, this.#samples()),
    );
    if (this.#state.design) part('drag-plane').after(enlargeButton(part('space')));
  }

  /** @param {State} state */
  #addLayers({ design, scene }) {
    const layers = design
      ? { row: 'Row', hub: 'Hub', stream: 'Stream surfaces', curves: 'Curves', edges: 'Edges' }
      : { row: 'Row', curves: 'Sections and walls', edges: 'Edges', 'free edges': 'Free edges' };
    if (!design) this.hidden.add('row');
    if (!design && scene.bodies.length) this.hidden.add('curves');
    for (const [key, label] of Object.entries(layers)) {
      const button = html('button', { value: key, 'aria-pressed': String(!this.hidden.has(key)) }, label);
      button.onclick = () => {
        assign(button, { 'aria-pressed': String(this.hidden.has(key)) });
        this.setShown(key, this.hidden.has(key));
      };
      part('layers').append(button);
    }
  }

  #shownHandles() {
    return this.hidden.has('curves') ? [] : (this.#state.design?.diagrams[this.#plane].handles ?? []);
  }

  #samples() {
    return [
      ...(this.#objects?.samples() ?? []),
      ...this.#shownHandles().map(({ point }) => new THREE.Vector3(...point)),
    ];
  }

  #build() {
    if (this.#objects) this.#world.remove(this.#objects.group);
    this.#objects?.dispose();
    this.#objects = new SceneObjects(this.#state.scene, this.#materials, this.hidden, Boolean(this.#state.design));
    this.#world.add(this.#objects.group);
    this.#drawSoon();
  }

  #resize() {
    const { clientWidth: width, clientHeight: height } = this.#stage;
    if (!width || !height) return;
    this.#renderer?.setPixelRatio(window.devicePixelRatio);
    this.#renderer?.setSize(width, height, false);
    this.#materials.setSize(width, height);
    this.#camera.setSize(width, height);
    if (!this.#aimed) this.#camera.lookFrom('home', this.#state.scene, this.#samples());
    else if (this.#camera.isFitted) this.#camera.fit(this.#samples());
    this.#aimed = true;
    this.#turned();
  }

  #turned() {
    this.#drawKeys();
    this.#drawSoon();
  }

  #drawSoon() {
    this.#drawHandles();
    if (this.#drawingDue) return;
    this.#drawingDue = true;
    requestAnimationFrame(() => {
      this.#drawingDue = false;
      if (this.#aimed) this.#renderer?.render(this.#world, this.#camera.lens);
    });
  }

  #drawKeys() {
    const { design } = this.#state;
    this.#marks.replaceChildren(triad(this.#camera), ruler(this.#camera, design?.unit ?? 1, design?.units ?? 'mm'));
  }

  #drawHandles() {
    if (this.#aimed) this.#handles.show(this.#shownHandles());
  }

  /**
   * Where the eye's ray meets the plane in which the handle moves. The server works out what that means.
   * @param {Handle} handle
   * @param {number} pixelX
   * @param {number} pixelY
   */
  #placeAt({ point }, pixelX, pixelY) {
    const onAxis = !point[0] && !point[1];
    const round = new THREE.Vector3(-point[1], onAxis ? 1 : point[0], 0).normalize();
    const normal = this.#plane === 'axial' ? new THREE.Vector3(0, 0, 1) : round;
    const { ray } = this.#camera.rayThrough(pixelX, pixelY);
    const facing = ray.direction.dot(normal);
    if (Math.abs(facing) < LEAST_FACING) {
      const bearing = this.#plane === 'axial' ? 'Front' : 'Side';
      this.#fault.textContent = `That plane is seen edge-on; turn the view, or choose ${bearing}.`;
      return undefined;
    }
    const { x, y, z } = ray.at(new THREE.Vector3(...point).sub(ray.origin).dot(normal) / facing, new THREE.Vector3());
    return { x, y, z };
  }

  #describePicked() {
    const handle = this.#handles.picked;
    const diagram = this.#state.design?.diagrams[this.#plane];
    if (!handle || !diagram) return;
    const place = handle.at.map((value, axis) => `${diagram.axes[axis]} = ${figure(value, 5)} ${diagram.units[axis]}`);
    say(`${handle.label}: ${place.join(', ')}`);
  }

  /**
   * Tells what is at a pixel.
   * @param {number} x
   * @param {number} y
   */
  #probe(x, y) {
    const hits = this.#camera.rayThrough(x, y).intersectObjects(this.#world.children, true);
    const hit = hits.find(({ object }) => object.userData.part);
    if (!hit?.face) return say('');
    const {
      body,
      part: { role, positions, values },
    } = /** @type {{body: Body, part: Part}} */ (hit.object.userData);
    const { scene, design } = this.#state;
    const place = hit.point.toArray().map((value) => figure(value / (design?.unit ?? 1), 4));
    const facts = [body.name, role || 'no role', `at (${place.join(', ')}) ${design?.units ?? 'mm'}`];
    const corners = [hit.face.a, hit.face.b, hit.face.c];
    const triangle = new THREE.Triangle(
      ...corners.map((corner) => new THREE.Vector3().fromArray(positions, 3 * corner)),
    );
    const weights = triangle.getBarycoord(hit.object.worldToLocal(hit.point.clone()), new THREE.Vector3());
    const value = weights.dot(new THREE.Vector3(...corners.map((corner) => values[corner] ?? NaN)));
    if (scene.scale && !Number.isNaN(value))
      facts.push(`${shadingName(scene.show)} ${figure(value, 4)} ${scene.scale.unit}`);
    say(facts.join(' · '));
  }
}

/** @param {string} show */
function shadingName(show) {
  return Object.hasOwn(SHADINGS, show) ? (SHADINGS[show] ?? show) : show;
}
