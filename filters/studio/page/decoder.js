// Turns the base64 in a state into typed arrays.

const FLOAT_ARRAYS = new Set(['points', 'positions', 'normals', 'values', 'edges', 'freeEdges']);

/** @typedef {{text: string, array: Float32Array | Uint32Array}} Decoded */

/** @param {string} base64 */
function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

/** An array that is the same as in the last state is the very same object, so a view can tell what has changed. */
export class Decoder {
  /** @type {Decoded[]} */
  #last = [];

  /**
   * In place.
   * @param {object} state
   */
  decode(state) {
    /** @type {Decoded[]} */
    const found = [];
    /** @param {Record<string, unknown>} holder */
    const walk = (holder) => {
      for (const key of Object.keys(holder)) {
        const value = holder[key];
        if (value && typeof value === 'object') walk(/** @type {Record<string, unknown>} */ (value));
        if (typeof value !== 'string' || !(key === 'triangles' || FLOAT_ARRAYS.has(key))) continue;
        const [old, Kind] = [this.#last[found.length], key === 'triangles' ? Uint32Array : Float32Array];
        const array = old?.text === value && old.array instanceof Kind ? old.array : new Kind(bytesOf(value));
        found.push({ text: value, array });
        holder[key] = array;
      }
    };
    walk(/** @type {Record<string, unknown>} */ (state));
    this.#last = found;
  }
}
