// The 3D view's camera: where it looks from, and the mouse that turns it.

import * as THREE from './three/build/three.module.js';
import { OrbitControls } from './three/examples/jsm/controls/OrbitControls.js';

/** @import { Scene } from './types.js' */
/** @typedef {'home' | 'meridional' | 'axial'} Bearing */

const FILL = 0.9; // of the view, when it is fitted
const DEPTH = 8; // in sizes of the scene, before and behind its middle

/**
 * A wheel whose hub runs well outward is best seen lying on its wide end. Returns the way along the axis, 1 or -1, to
 * the narrow end; or 0 for any other row.
 * @param {Scene} scene
 * @param {THREE.Vector3} axis
 */
function narrowEnd({ lines, origin }, axis) {
  const points = lines.find((line) => line.kind === 'wall')?.points;
  if (!points) return 0;
  const [first, last] = [0, points.length - 3].map((i) =>
    new THREE.Vector3().fromArray(points, i).sub(new THREE.Vector3(...origin)),
  );
  const along = last.dot(axis) - first.dot(axis);
  const outward = last.projectOnPlane(axis).length() - first.projectOnPlane(axis).length();
  if (Math.abs(outward) < 0.6 * Math.abs(along)) return 0;
  return along * outward < 0 ? 1 : -1;
}

export class Camera {
  lens = new THREE.OrthographicCamera(-1, 1, 1, -1);
  width = 1;
  height = 1;
  #reach = 1; // half the height of the view, before any zoom
  /** @type {OrbitControls | undefined} */
  #controls;
  #surface;
  #moved;

  /**
   * @param {HTMLElement} surface that takes the mouse
   * @param {() => void} moved
   */
  constructor(surface, moved) {
    this.#surface = surface;
    this.#moved = moved;
  }

  /** Whether the user has left the zoom alone. */
  get isFitted() {
    return this.lens.zoom === 1;
  }

  /** Pixels to a millimetre. */
  get scale() {
    return (this.lens.zoom * this.height) / (2 * this.#reach);
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  setSize(width, height) {
    [this.width, this.height] = [width, height];
    const across = (this.#reach * width) / height;
    Object.assign(this.lens, { left: -across, right: across, top: this.#reach, bottom: -this.#reach });
    this.lens.updateProjectionMatrix();
  }

  /**
   * @param {Bearing} bearing
   * @param {Scene} scene
   * @param {THREE.Vector3[]} points to be in view
   */
  lookFrom(bearing, scene, points) {
    const axis = new THREE.Vector3(...scene.axis);
    const outward = (Math.abs(axis.x) < 0.7 ? new THREE.Vector3(1, 0, 0) : new THREE.Vector3(0, 1, 0))
      .projectOnPlane(axis)
      .normalize();
    const round = axis.clone().cross(outward);
    const top = narrowEnd(scene, axis);
    /** @type {(a: number, b: number, c: number) => THREE.Vector3} */
    const mix = (a, b, c) =>
      outward.clone().multiplyScalar(a).addScaledVector(round, b).addScaledVector(axis, c).normalize();
    if (bearing === 'meridional') this.#aim(round, outward, points);
    else if (bearing === 'axial') this.#aim(mix(0, 0, -1), outward, points);
    else if (top) this.#aim(mix(0.45, 0.7, 0.6 * top), mix(0, 0, top), points);
    else this.#aim(mix(0.42, 0.6, -0.68), outward, points);
  }

  /** @param {THREE.Vector3[]} points */
  fit(points) {
    this.#aim(this.lens.getWorldDirection(new THREE.Vector3()).negate(), this.lens.up.clone(), points);
  }

  /**
   * @param {THREE.Vector3} eye
   * @param {THREE.Vector3} up
   * @param {THREE.Vector3[]} points
   */
  #aim(eye, up, points) {
    const lens = this.lens;
    lens.up.copy(up);
    lens.position.copy(eye);
    lens.lookAt(0, 0, 0);
    const toView = lens.quaternion.clone().inverse();
    const seen = points.length ? points.map((point) => point.clone().applyQuaternion(toView)) : [new THREE.Vector3()];
    const box = new THREE.Box3().setFromPoints(seen);
    const extent = box.getSize(new THREE.Vector3());
    const middle = box.getCenter(new THREE.Vector3()).applyQuaternion(lens.quaternion);
    const depth = DEPTH * (extent.length() || 1);
    this.#reach = Math.max(extent.y, (extent.x * this.height) / this.width) / (2 * FILL) || 1;
    Object.assign(lens, { zoom: 1, near: 0, far: 2 * depth });
    lens.position.copy(middle).addScaledVector(eye, depth);
    this.setSize(this.width, this.height);
    // The controls take the camera's up direction only when they are made.
    this.#controls?.dispose();
    this.#controls = Object.assign(new OrbitControls(lens, this.#surface), {
      target: middle,
      screenSpacePanning: true,
      zoomSpeed: 2.5,
    });
    this.#controls.update();
    this.#controls.addEventListener('change', () => this.#changed());
    this.#changed();
  }

  #changed() {
    this.lens.updateMatrixWorld(true);
    this.#moved();
  }

  /**
   * @param {THREE.Vector3} point
   * @returns {[number, number]}
   */
  pixelOf(point) {
    const { x, y } = point.clone().project(this.lens);
    return [((1 + x) * this.width) / 2, ((1 - y) * this.height) / 2];
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  rayThrough(x, y) {
    const caster = new THREE.Raycaster();
    caster.setFromCamera({ x: (2 * x) / this.width - 1, y: 1 - (2 * y) / this.height }, this.lens);
    return caster;
  }
}
