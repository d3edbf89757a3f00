// At which dates a map is worth seeing, judged from the colours that it is drawn in.
"use strict";
const NEARLY_BLANK = 0.1; // of the ink at a map's telling date

// A frame's ink (its mean colour level) and its detail (the entropy of its levels).
function appraise({ levels, size }, frame) {
  const counts = new Uint32Array(256);
  for (let n = frame * size; n < (frame + 1) * size; n++) counts[levels[n]]++;
  let [ink, detail] = [0, 0];
  for (let level = 0; level <= atlas.top; level++) {
    const share = counts[level] / size;
    ink += share * level;
    if (share) detail -= share * Math.log(share);
  }
  return { ink, detail };
}

// The panel and frame with the most to see. Before detail, it counts that all runs have the date,
// and that it is not the start, which is often made up.
function tellingFrame(panels, layer) {
  const mapped = panels.filter((panel) => panel.animations[layer]);
  let best = null;
  for (const panel of mapped) {
    const animation = panel.animations[layer];
    for (let frame = 0; frame < animation.frames; frame++) {
      const { ink, detail } = appraise(animation, frame);
      const date = panel.dates[frame];
      const merits = [ink > 0, frame > 0, mapped.every((each) => each.covers(date)), +detail.toFixed(2), ink];
      const lead = best ? merits.map((merit, n) => merit - best.merits[n]).find(Boolean) : 1;
      if (lead > 0) best = { panel, frame, date, ink, merits, constant: panel.isConstant(layer) };
    }
  }
  return best;
}

// Whether no run has anything to see of a map at the date that is shown.
function isBlank(panels, layer, telling) {
  return panels.every((panel) => {
    const animation = panel.animations[layer];
    if (!animation) return true;
    return appraise(animation, Math.min(panel.frame, animation.frames - 1)).ink < NEARLY_BLANK * telling.ink;
  });
}
