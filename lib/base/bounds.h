/* The limits on input, which bladepipe-limits(7) states. Two more size the library's own structures, and stand beside
   those: BP_MAX_DEGREE and BP_MOST_BLADES. */
#ifndef BP_BASE_BOUNDS_H
#define BP_BASE_BOUNDS_H

enum {
  BP_MIB = 1 << 20,
  BP_MOST_BYTES = 1024 * BP_MIB, /* of any input, packed or unpacked; so an offset fits an int */
  BP_MOST_LEADING_ZEROS = BP_MIB,

  /* A compressed file may unpack to the spare bytes and so many times its size. */
  BP_SPARE_UNPACKED = 64 * BP_MIB,
  BP_MOST_UNPACKING = 200,
  BP_MOST_PACKINGS = 4,

  BP_DEEPEST_REFERENCE = 100, /* entities, and assemblies */
  BP_DEEPEST_LIST = 32,
  BP_DEEPEST_ELEMENT = 64,
  BP_MOST_ATTRIBUTES = 256,
  BP_MOST_STEP_TYPES = 10000,
  BP_MOST_COMPLEX_PARTS = 100,

  /* Instances may bring a file to the spare entities and so many times its own. */
  BP_SPARE_ENTITIES = 1000000,
  BP_MOST_INSTANCING = 50,
  BP_MOST_STRETCH = 1000,             /* of a surface, one way against another */
  BP_SPARE_CONTROL_POINTS = 20000000, /* and one for each byte */
  BP_MOST_CURVE_POINTS = 1000000,     /* in a curve that is joined from others, or a wall */

  BP_MOST_LINES = 10000000, /* of sections, .bgi and .rtzt */
  BP_MOST_SECTIONS = 10000, /* of one blade; and named curves in a .geomTurbo */
  BP_MOST_SPLITTERS = 100,
  BP_MOST_DESIGN_SECTIONS = 1000,
  BP_MOST_BLOCK_ITEMS = 2000, /* settings and blocks in a block of a .bgi */
  BP_MOST_TABLE_MATERIALS = 2000,
  BP_LONGEST_FORMULA = 2000 /* which bounds its depth */
};

/* Millimetres from the origin. */
#define BP_FARTHEST_POINT 1e15
/* In a model: far beyond any part, yet small enough that products of several do not overflow. */
#define BP_LARGEST_NUMBER 1e30
/* Weights are between this and its inverse. */
#define BP_HEAVIEST_WEIGHT 1e12

#endif
