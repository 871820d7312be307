/* Marks as antialiased pixels. */
#include "format/picture/lettering.h"
#include "format/picture/png.h"

enum { SCANS_A_ROW = 8, LONGEST_DAB = 12 };

typedef struct {
  bp_drawing *drawing;
  float *cover;    /* of each pixel by the mark in hand */
  bp_ints touched; /* the pixels whose cover is above zero */
} easel;

static int column_at(const easel *job, double x) { return (int)bp_clamp(x, 0, job->drawing->width - 1); }
static int row_at(const easel *job, double y) { return (int)bp_clamp(y, 0, job->drawing->height - 1); }

static float *touch(easel *job, int x, int y) {
  int pixel = y * job->drawing->width + x;
  if (job->cover[pixel] == 0) BP_PUSH(job->drawing->pool, job->touched, pixel);
  return &job->cover[pixel];
}

static void cover_dab(easel *job, bp_vec a, bp_vec b, double width) {
  double reach = (width + 1) / 2;
  bp_box box = bp_box_grow(bp_box_add(bp_box_at(a), b), reach);
  for (int y = row_at(job, box.low.y); y <= row_at(job, box.high.y); y++)
    for (int x = column_at(job, box.low.x); x <= column_at(job, box.high.x); x++) {
      bp_vec centre = bp_uv(x + 0.5, y + 0.5);
      double share = bp_min(reach - bp_segment_distance(a, b, centre), width);
      if (share <= 0) continue;
      float *cover = touch(job, x, y);
      *cover = fmaxf(*cover, (float)share);
    }
}

static void cover_stroke(easel *job, const bp_ink *mark) {
  for (int i = 1; i < mark->path.count; i++) {
    bp_vec a = mark->path.at[i - 1], b = mark->path.at[i];
    int dabs = 1 + (int)(bp_distance(a, b) / LONGEST_DAB);
    for (int k = 0; k < dabs; k++)
      cover_dab(job, bp_lerp(a, b, (double)k / dabs), bp_lerp(a, b, (k + 1.0) / dabs), mark->pen.width);
  }
}

static void cover_scan(easel *job, const bp_path *corners, double y, bp_doubles *crossings) {
  crossings->count = 0;
  for (int i = 0; i < corners->count; i++) {
    bp_vec a = corners->at[i], b = corners->at[(i + 1) % corners->count];
    if ((a.y < y) != (b.y < y)) BP_PUSH(job->drawing->pool, *crossings, bp_mix(a.x, b.x, (y - a.y) / (b.y - a.y)));
  }
  bp_sort_doubles(crossings->at, crossings->count);
  for (int i = 1; i < crossings->count; i += 2)
    for (int x = column_at(job, crossings->at[i - 1]); x <= column_at(job, crossings->at[i]); x++) {
      double share = bp_min(x + 1, crossings->at[i]) - bp_max(x, crossings->at[i - 1]);
      if (share > 0) *touch(job, x, row_at(job, y)) += (float)(share / SCANS_A_ROW);
    }
}

static void cover_polygon(easel *job, const bp_path *corners, bp_doubles *crossings) {
  bp_box box = bp_box_empty();
  BP_EACH(corner, *corners) box = bp_box_add(box, *corner);
  for (int scan = SCANS_A_ROW * row_at(job, box.low.y); scan < SCANS_A_ROW * (row_at(job, box.high.y) + 1); scan++)
    cover_scan(job, corners, (scan + 0.5) / SCANS_A_ROW, crossings);
}

bp_status bp_drawing_png(bp_context *context, bp_drawing *drawing, bp_buffer *out) {
  bp_rgb *pixels = bp_drawing_pixels(drawing);
  easel job = {drawing, BP_NEW(drawing->pool, float, drawing->width * drawing->height), {0}};
  bp_doubles crossings = {0};
  BP_EACH(mark, drawing->marks) {
    if (mark->kind == BP_STROKE) cover_stroke(&job, mark);
    if (mark->kind == BP_FILL) cover_polygon(&job, &mark->path, &crossings);
    BP_EACH(pixel, job.touched) {
      pixels[*pixel] = bp_rgb_mix(pixels[*pixel], mark->pen.colour, bp_min(job.cover[*pixel], 1));
      job.cover[*pixel] = 0;
    }
    job.touched.count = 0;
  }
  BP_TRY(bp_paint_labels(context, drawing));
  return bp_encode_png(context, drawing, out);
}
