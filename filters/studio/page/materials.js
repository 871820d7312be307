// How faces and lines are coloured. The camera is orthographic, so the eye is along z everywhere.

import * as THREE from './three/build/three.module.js';

/** @import { Scale } from './types.js' */

const FACE_CORNERS = `
  attribute vec2 value;
  varying vec3 seen;
  varying vec2 share;
  void main() {
    seen = normalMatrix * normal;
    share = value;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

const FACE_PIXELS = `
  uniform vec3 colour;
  uniform float opacity;
  uniform sampler2D ramp;
  varying vec3 seen;
  varying vec2 share;
  void main() {
    vec3 n = normalize(gl_FrontFacing ? seen : -seen);
  #if defined(ZEBRA)
    // The mirror image of upright bars of light, 7.5 degrees apart.
    float phase = 2.0 * atan(n.x, abs(n.z)) / radians(7.5), blur = 2.0 * fwidth(phase) + 1e-4;
    float white = smoothstep(-blur, blur, 2.0 * abs(fract(phase) * 2.0 - 1.0) - 1.0);
    vec3 lit = mix(vec3(0.16, 0.18, 0.22), vec3(0.96), mix(white, 0.5, min(blur, 1.0) * min(blur, 1.0)));
    lit *= 0.75 + 0.25 * abs(n.z);
  #elif defined(VALUES)
    // Lit only faintly, so that the colours can be read off the scale.
    vec3 lit = share.y < 0.5 ? vec3(0.85) : texture2D(ramp, vec2(share.x, 0.5)).rgb;
    lit *= 0.76 + 0.24 * abs(n.z);
  #else
    float key = max(dot(n, vec3(-0.48, 0.6, 0.64)), 0.0), fill = max(dot(n, vec3(0.8, -0.1, 0.59)), 0.0);
    float light = 0.5 + 0.38 * key + 0.17 * fill;
    float gloss = pow(max(dot(n, vec3(-0.265, 0.331, 0.906)), 0.0), 32.0);
    vec3 lit = mix(colour * min(light + 0.16 * abs(n.z), 1.0), vec3(1.0), 0.28 * gloss);
  #endif
    gl_FragColor = vec4(lit, opacity);
  }`;

// WebGL draws lines one pixel wide, so a bold one is drawn several times, shifted.
const LINE_CORNERS = `
  uniform vec2 shift, pixel;
  void main() {
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0) + vec4(shift * pixel, -1e-4, 0.0);
    gl_PointSize = 5.0;
  }`;

const LINE_PIXELS = `
  uniform vec3 colour;
  void main() { gl_FragColor = vec4(colour, 1.0); }`;

const BOLD_SHIFTS = [
  [0, 0],
  [0.7, 0],
  [-0.7, 0],
  [0, 0.7],
  [0, -0.7],
];

/** @typedef {{colour: string, bold?: boolean, onTop?: boolean}} Pen */

/** Keeps each material, as a new one would have its shaders compiled anew. */
export class Materials {
  /** @type {Map<string, THREE.ShaderMaterial[]>} */
  #made = new Map();
  #pixel = { value: new THREE.Vector2() };
  /** @type {{value: THREE.DataTexture | null}} */
  #ramp = { value: null };
  #rampColours = '';

  /**
   * @param {number} width
   * @param {number} height
   */
  setSize(width, height) {
    this.#pixel.value.set(2 / width, 2 / height);
  }

  /** @param {Scale} scale */
  setScale({ colours }) {
    if (colours.join() === this.#rampColours) return;
    const bytes = colours.flatMap((colour) =>
      [...new THREE.Color(colour).toArray(), 1].map((share) => Math.round(255 * share)),
    );
    const texture = new THREE.DataTexture(new Uint8Array(bytes), colours.length, 1, THREE.RGBAFormat);
    texture.magFilter = texture.minFilter = THREE.LinearFilter;
    texture.needsUpdate = true;
    this.#ramp.value?.dispose();
    this.#ramp.value = texture;
    this.#rampColours = colours.join();
  }

  /**
   * @param {unknown} key
   * @param {() => THREE.ShaderMaterialParameters[]} describe
   */
  #kept(key, describe) {
    const name = JSON.stringify(key);
    const materials = this.#made.get(name) ?? describe().map((parameters) => new THREE.ShaderMaterial(parameters));
    this.#made.set(name, materials);
    return materials;
  }

  /**
   * @param {'SHADED' | 'ZEBRA' | 'VALUES'} shading
   * @param {string} colour
   * @param {number} opacity
   */
  face(shading, colour, opacity) {
    const [material] = this.#kept([shading, colour, opacity], () => [
      {
        vertexShader: FACE_CORNERS,
        fragmentShader: FACE_PIXELS,
        defines: { [shading]: 1 },
        uniforms: { colour: { value: new THREE.Color(colour) }, opacity: { value: opacity }, ramp: this.#ramp },
        side: THREE.DoubleSide,
        transparent: opacity < 1,
        depthWrite: opacity === 1,
        polygonOffset: true,
        polygonOffsetFactor: 1,
        polygonOffsetUnits: 1,
      },
    ]);
    material.extensions.derivatives = true;
    return material;
  }

  /**
   * One material for each time that the line is to be drawn.
   * @param {Pen} pen
   */
  line(pen) {
    return this.#kept(pen, () =>
      BOLD_SHIFTS.slice(0, pen.bold ? undefined : 1).map(([x, y]) => ({
        vertexShader: LINE_CORNERS,
        fragmentShader: LINE_PIXELS,
        uniforms: {
          colour: { value: new THREE.Color(pen.colour) },
          shift: { value: new THREE.Vector2(x, y) },
          pixel: this.#pixel,
        },
        depthTest: !pen.onTop,
        transparent: Boolean(pen.onTop),
      })),
    );
  }
}
