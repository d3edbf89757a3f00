// The slider, the player and the choice of map. All runs share one line of dates.
async function startPlayer() {
  const panels = atlas.runs.map((run) => new MapPanel(run));
  await Promise.all(panels.map((panel) => panel.unpack()));
  const dates = [...new Set(panels.flatMap((panel) => panel.dates))].sort();
  const slider = byId("time");
  const named = (panel, text) => (panels.length > 1 ? `${panel.name}: ${text}` : text);
  let layer = 0;
  let timer = null;

  const groups = new Map();
  for (const heading of atlas.headings.filter((text) => atlas.layers.some((x) => x.heading === text))) {
    add(byId("layers"), "h4", heading);
    groups.set(heading, add(byId("layers"), "div"));
  }
  const choices = atlas.layers.map(({ title, name, heading }, n) => {
    const button = add(groups.get(heading), "button");
    const telling = tellingFrame(panels, n);
    const canvas = add(button, "canvas");
    canvas.style.aspectRatio = telling.panel.aspect;
    add(button, "span", title);
    Object.assign(button, { title: name, onclick: () => visit(n) });
    return { button, canvas, telling, caption: add(button, "small") };
  });

  function showThumbnails() {
    choices.forEach(({ canvas, caption, telling }, n) => {
      const { panel, constant } = telling;
      const frame = byId("hold").checked ? panel.frame : telling.frame;
      panel.paint(canvas, n, frame);
      caption.textContent = (constant ? "constant" : panel.dates[frame]) + (panels.length > 1 ? `\n${panel.name}` : "");
    });
  }

  function show() {
    const date = (byId("date").value = dates[slider.value]);
    slider.setAttribute("aria-valuetext", date);
    for (const panel of panels) {
      panel.frame = Math.max(0, panel.dates.findLastIndex((own) => own <= date));
      const outside = !panel.covers(date);
      const remark = outside ? `, its ${date < panel.dates[0] ? "first" : "last"} record` : "";
      const dated = panel.dates[panel.frame] + remark;
      const when = panel.isConstant(layer) ? `constant through the run${panel.animations.ice ? `; ice of ${dated}` : ""}` : dated;
      panel.box.classList.toggle("outside", outside);
      panel.caption.textContent = named(panel, when);
      panel.readout.textContent = panel.read(layer);
      panel.draw(layer);
    }
    byId("moved").textContent = "";
    if (byId("hold").checked) showThumbnails();
  }

  function* thinning(panel) {
    const { block } = panel.animations[layer] ?? {};
    if (block > 1) yield `this map is averaged over blocks of ${block} × ${block} cells`;
    if (panel.animations.ice?.block > 1) yield `the ice edge follows blocks of ${panel.animations.ice.block} cells a side`;
    if (panel.dates.length < panel.recorded) yield `${panel.dates.length} of ${panel.recorded} records are shown`;
  }

  function choose(chosen) {
    layer = chosen;
    const { title, units, log, colours, ticks } = atlas.layers[layer];
    press(choices.map(({ button }) => button), layer);
    byId("map-title").textContent = `${title} (${units})`;
    byId("colours").style.background = `linear-gradient(to right, ${colours.map((c) => `rgb(${c})`)})`;
    byId("ticks").replaceChildren();
    for (const [share, text] of ticks) add(byId("ticks"), "span", text).style.left = `${100 * share}%`;
    byId("map-key").textContent = [
      log ? `${units}, logarithmic; the palest colour includes zero` : units,
      panels.some((panel) => panel.animations[`${layer}x`]) && "arrows grow with the root of speed",
      "grey is land",
      panels.some((panel) => panel.animations.ice) && "the blue line is the ice edge (15% cover)",
    ].filter(Boolean).join(" · ");
    const thinned = panels.flatMap((panel) => [...thinning(panel)].map((text) => named(panel, text)));
    byId("thinning").textContent =
      `Values are rounded to ${atlas.top + 1} colours, on one scale for all dates. ` +
      (thinned.length ? `To keep the page small, ${thinned.join("; ")}. All of it is in results.nc.` : "");
    show();
  }

  // The date stays, so that maps can be compared, unless there would be nothing to see.
  function visit(chosen) {
    const { telling } = choices[chosen];
    const before = dates[slider.value];
    const moves = !byId("hold").checked && isBlank(panels, chosen, telling);
    if (moves) slider.value = dates.indexOf(telling.date);
    choose(chosen);
    if (moves) byId("moved").textContent = `Moved from ${before}, when this map shows little or nothing.`;
  }

  function move(by) {
    slider.value = (+slider.value + by + dates.length) % dates.length;
    show();
  }

  function play(playing) {
    clearInterval(timer);
    timer = playing ? setInterval(move, 1000 / byId("speed").value, 1) : null;
    byId("play").textContent = playing ? "Pause" : "Play";
  }

  slider.max = dates.length - 1;
  slider.value = dates.indexOf(choices[0].telling.date);
  slider.oninput = show;
  byId("hold").onchange = showThumbnails;
  byId("play").onclick = () => play(!timer);
  byId("speed").onchange = () => play(Boolean(timer));
  for (const [id, by] of [["back", -1], ["forward", 1]]) {
    byId(id).onclick = () => {
      play(false);
      move(by);
    };
  }
  for (const panel of panels) {
    const { canvas } = panel;
    canvas.onpointermove = canvas.onpointerleave = ({ type, offsetX, offsetY }) => {
      panel.pointer = type === "pointermove" && [offsetX / canvas.clientWidth, 1 - offsetY / canvas.clientHeight];
      panel.readout.textContent = panel.read(layer);
    };
  }
  choose(0);
  showThumbnails();
}

startPlayer().catch((error) => {
  byId("thinning").textContent = `This browser cannot draw the maps (${error}). Try a newer one.`;
  throw error;
});
