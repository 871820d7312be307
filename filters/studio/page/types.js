// The state that the server sends, once its arrays are decoded. Points in space are in millimetres.

/**
 * @typedef {object} Line
 * @property {string} kind
 * @property {Float32Array} points three numbers to a point
 */

/**
 * @typedef {object} Handle
 * @property {string} name
 * @property {string} label
 * @property {'stated' | 'proposed' | 'stacking' | 'shift'} kind
 * @property {[number, number]} at
 * @property {[number, number, number]} point in space
 * @property {boolean} fixedX
 * @property {boolean} fixedY
 * @property {boolean} listed points may be added beside it, and it may be removed
 */

/** @typedef {'meridional' | 'axial' | 'section' | 'angle' | 'thickness'} DiagramName */

/**
 * @typedef {object} Diagram
 * @property {[string, string]} axes
 * @property {[string, string]} units
 * @property {string} caption
 * @property {number} aspect how much of y is as long as 1 of x; 0 if they are not alike
 * @property {[number, number, number, number]} frame the least x and y, and the greatest
 * @property {Line[]} lines
 * @property {Handle[]} handles
 */

/**
 * @typedef {object} Field
 * @property {string} group
 * @property {string} name
 * @property {string} label
 * @property {string} unit
 * @property {string} value
 * @property {string | null} choices with blanks between
 * @property {boolean} stated
 * @property {boolean} settable
 */

/**
 * @typedef {object} Design
 * @property {boolean} unsaved
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {string} units
 * @property {number} unit in millimetres
 * @property {number} chosen
 * @property {{blade: string, name: string | null, span: number}[]} sections
 * @property {Field[]} fields
 * @property {Record<DiagramName, Diagram>} diagrams
 */

/**
 * @typedef {object} Part
 * @property {string} role
 * @property {string} colour
 * @property {Float32Array} positions
 * @property {Float32Array} normals
 * @property {Float32Array} values
 * @property {Uint32Array} triangles
 */

/**
 * @typedef {object} Body
 * @property {string} name
 * @property {'solid' | 'sheet' | 'wire'} kind
 * @property {number} faces
 * @property {number} freeEdgeCount
 * @property {number} [volume]
 * @property {boolean} hides it would hide the blade, or fill it
 * @property {boolean} repeats it is one pitch of the row
 * @property {Float32Array} edges the two ends of each segment
 * @property {Float32Array} freeEdges
 * @property {Float32Array} points
 * @property {Part[]} parts
 */

/**
 * @typedef {object} Scale
 * @property {string} unit
 * @property {[number, number]} range
 * @property {boolean} open some values lie beyond it
 * @property {string[]} colours
 */

/**
 * @typedef {object} Scene
 * @property {string} show
 * @property {number} blades
 * @property {[number, number, number]} origin
 * @property {[number, number, number]} axis
 * @property {Scale} [scale]
 * @property {Body[]} bodies
 * @property {Line[]} lines
 * @property {Part[]} surfaces the hub and the stream surfaces
 */

/**
 * @typedef {object} State
 * @property {string} file
 * @property {string | null} name
 * @property {Design} [design]
 * @property {{canReload: boolean, quantities: string[], history: string[]}} [model]
 * @property {{radius?: number, fault?: string}} [fillet]
 * @property {Scene} scene
 */

/** @typedef {Record<string, string | number | boolean | undefined>} Arguments */

export {};
