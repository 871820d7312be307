// Turns the arrays of a scene into the objects that three.js draws.

import * as THREE from './three/build/three.module.js';

/** @import { Materials, Pen } from './materials.js' */
/** @import { Body, Part, Scale, Scene } from './types.js' */

const MOST_COPIES = 400;
const COPY_COLOUR = '#c3cdd9';
const EDGE = { colour: '#39424e' };
const COPY_EDGE = { colour: '#77828f' };
const FREE_EDGE = { colour: '#e0201a', bold: true };
/** @type {Record<string, Pen | undefined>} */
const PENS = {
  wall: { colour: '#3b434e', bold: true },
  stream: { colour: '#5d6673' },
  section: { colour: '#1f5fae' },
  edge: { colour: '#1f5fae' },
  chosen: { colour: '#d9730d', bold: true },
  stack: { colour: '#8a3fb8', onTop: true },
  stacked: { colour: '#8a3fb8', bold: true, onTop: true },
};

/**
 * Each value as its share of the scale, and whether there is one.
 * @param {Float32Array} values
 * @param {Scale} scale
 */
function shares(values, { range: [low, high] }) {
  const pairs = new Float32Array(2 * values.length);
  const isEven = high - low <= 1e-7 * Math.abs(high);
  values.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    pairs[2 * i] = isEven ? 0.5 : (value - low) / (high - low);
    pairs[2 * i + 1] = 1;
  });
  return pairs;
}

/**
 * `hidden` holds the keys of what is left out: row, hub, curves, edges, free edges, "body N" and "role NAME".
 * The meshes of bodies have their body and part as user data.
 */
export class SceneObjects {
  group = new THREE.Group();
  /** @type {THREE.BufferGeometry[]} */
  #geometries = [];
  #scene;
  #materials;
  #hidden;

  /**
   * @param {Scene} scene
   * @param {Materials} materials
   * @param {Set<string>} hidden
   * @param {boolean} isDesign then the other blades of the row are plain
   */
  constructor(scene, materials, hidden, isDesign) {
    this.#scene = scene;
    this.#materials = materials;
    this.#hidden = hidden;
    if (scene.scale) materials.setScale(scene.scale);
    const shown = scene.bodies.filter((_, index) => !hidden.has(`body ${index}`));
    for (const body of shown)
      this.#addBody(body, body.hides && shown.some((other) => !other.hides && other.faces), isDesign);
    for (const part of scene.surfaces) {
      const material = materials.face('SHADED', part.colour, part.role === 'hub' ? 1 : 0.25);
      if (!hidden.has(part.role)) this.group.add(new THREE.Mesh(this.#faces(part), material));
    }
    for (const { kind, points } of hidden.has('curves') ? [] : scene.lines) {
      const geometry = this.#points(points);
      for (const material of materials.line(PENS[kind] ?? EDGE)) this.group.add(new THREE.Line(geometry, material));
    }
    this.group.traverse((object) => (object.frustumCulled = false));
    this.group.updateMatrixWorld(true);
  }

  dispose() {
    for (const geometry of this.#geometries) geometry.dispose();
  }

  /** @param {Float32Array} positions */
  #points(positions) {
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute('position', new THREE.BufferAttribute(positions, 3));
    this.#geometries.push(geometry);
    return geometry;
  }

  /** @param {Part} part */
  #faces({ positions, normals, values, triangles }) {
    const geometry = this.#points(positions);
    const scale = this.#scene.scale;
    geometry.setAttribute('normal', new THREE.BufferAttribute(normals, 3));
    if (scale && values.length) geometry.setAttribute('value', new THREE.BufferAttribute(shares(values, scale), 2));
    geometry.setIndex(new THREE.BufferAttribute(triangles, 1));
    return geometry;
  }

  /**
   * The body, and its copies round the axis.
   * @param {Body} body
   */
  #holders(body) {
    const { blades } = this.#scene;
    const [origin, axis] = [new THREE.Vector3(...this.#scene.origin), new THREE.Vector3(...this.#scene.axis)];
    const count = body.repeats && !this.#hidden.has('row') ? Math.min(Math.max(blades, 1), MOST_COPIES) : 1;
    return Array.from({ length: count }, (_, copy) => {
      const holder = new THREE.Group();
      if (copy) holder.quaternion.setFromAxisAngle(axis, (2 * Math.PI * copy) / blades);
      holder.position.copy(origin).sub(origin.clone().applyQuaternion(holder.quaternion));
      this.group.add(holder);
      return holder;
    });
  }

  /**
   * @param {Body} body
   * @param {boolean} clear
   * @param {boolean} plainCopies
   */
  #addBody(body, clear, plainCopies) {
    const holders = this.#holders(body);
    const shading = this.#scene.scale ? 'VALUES' : this.#scene.show === 'zebra' ? 'ZEBRA' : 'SHADED';
    for (const part of body.parts) {
      const isInner = holders.length > 1 && part.role.startsWith('periodic');
      if (isInner || this.#hidden.has(`role ${part.role}`)) continue;
      const geometry = this.#faces(part);
      const isBlade = ['pressure', 'suction', 'leading', 'trailing', 'root', 'tip'].includes(part.role);
      holders.forEach((holder, copy) => {
        const colour = copy && plainCopies && isBlade ? COPY_COLOUR : part.colour;
        const mesh = new THREE.Mesh(geometry, this.#materials.face(shading, colour, clear ? 0.3 : 1));
        mesh.userData = { body, part };
        holder.add(mesh);
      });
    }
    if (body.kind === 'wire' || !this.#hidden.has('edges')) {
      this.#addSegments(holders.slice(0, 1), body.edges, EDGE);
      this.#addSegments(holders.slice(1), body.edges, plainCopies ? COPY_EDGE : EDGE);
    }
    if (!this.#hidden.has('free edges')) this.#addSegments(holders, body.freeEdges, FREE_EDGE);
    if (body.points.length) holders[0].add(new THREE.Points(this.#points(body.points), this.#materials.line(EDGE)[0]));
  }

  /**
   * @param {THREE.Group[]} holders
   * @param {Float32Array} ends
   * @param {Pen} pen
   */
  #addSegments(holders, ends, pen) {
    if (!ends.length) return;
    const geometry = this.#points(ends);
    for (const holder of holders)
      for (const material of this.#materials.line(pen)) holder.add(new THREE.LineSegments(geometry, material));
  }

  /** Some of the points that are drawn, enough to fit the view to. */
  samples() {
    /** @type {THREE.Vector3[]} */
    const samples = [];
    this.group.traverse((object) => {
      if (!('geometry' in object && object.geometry instanceof THREE.BufferGeometry)) return;
      const positions = object.geometry.getAttribute('position');
      for (let i = 0; i < positions.count; i += Math.ceil(positions.count / 300))
        samples.push(new THREE.Vector3().fromArray(positions.array, 3 * i).applyMatrix4(object.matrixWorld));
    });
    return samples;
  }
}
