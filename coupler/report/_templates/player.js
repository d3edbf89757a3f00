// The slider, the player and the choice of map. All runs share one line of dates.
async function startPlayer() {
  const sheets = atlas.runs.map((run) => new Sheet(run));
  await Promise.all(sheets.map((sheet) => sheet.unpack()));
  const dates = [...new Set(sheets.flatMap((sheet) => sheet.dates))].sort();
  const slider = byId("time");
  const named = (sheet, text) => (sheets.length > 1 ? `${sheet.name}: ${text}` : text);
  let layer = 0;
  let timer = null;

  const choices = atlas.layers.map(({ title, name }, n) => {
    const button = add(byId("layers"), "button");
    const sheet = sheets.find((candidate) => candidate.films[n]);
    const canvas = add(button, "canvas");
    canvas.style.aspectRatio = sheet.aspect;
    add(button, "span", title);
    Object.assign(button, { title: name, onclick: () => choose(n) });
    return { button, canvas, sheet };
  });

  function show() {
    const date = (byId("date").value = dates[slider.value]);
    slider.setAttribute("aria-valuetext", date);
    for (const sheet of sheets) {
      sheet.frame = Math.max(0, sheet.dates.findLastIndex((own) => own <= date));
      const outside = date < sheet.dates[0] || date > sheet.dates.at(-1);
      const remark = outside ? `, its ${date < sheet.dates[0] ? "first" : "last"} record` : "";
      const dated = sheet.dates[sheet.frame] + remark;
      const when = sheet.films[layer]?.frames < sheet.dates.length ? `constant through the run${sheet.films.ice ? `; ice of ${dated}` : ""}` : dated;
      sheet.box.classList.toggle("outside", outside);
      sheet.caption.textContent = named(sheet, when);
      sheet.readout.textContent = sheet.read(layer);
      sheet.draw(layer);
    }
    choices.forEach(({ canvas, sheet }, n) => sheet.paint(canvas, n));
  }

  function* thinning(sheet) {
    const { block } = sheet.films[layer] ?? {};
    if (block > 1) yield `this map is averaged over blocks of ${block} × ${block} cells`;
    if (sheet.films.ice?.block > 1) yield `the ice edge follows blocks of ${sheet.films.ice.block} cells a side`;
    if (sheet.dates.length < sheet.recorded) yield `${sheet.dates.length} of ${sheet.recorded} records are shown`;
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
      sheets.some((sheet) => sheet.films[`${layer}x`]) && "arrows grow with the root of speed",
      "grey is land",
      sheets.some((sheet) => sheet.films.ice) && "the blue line is the ice edge (15% cover)",
    ].filter(Boolean).join(" · ");
    const thinned = sheets.flatMap((sheet) => [...thinning(sheet)].map((text) => named(sheet, text)));
    byId("thinning").textContent =
      `Values are rounded to ${atlas.top + 1} colours, on one scale for all dates. ` +
      (thinned.length ? `To keep the page small, ${thinned.join("; ")}. All of it is in results.nc.` : "");
    show();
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
  slider.oninput = show;
  byId("play").onclick = () => play(!timer);
  byId("speed").onchange = () => play(Boolean(timer));
  for (const [id, by] of [["back", -1], ["forward", 1]]) {
    byId(id).onclick = () => {
      play(false);
      move(by);
    };
  }
  for (const sheet of sheets) {
    const { canvas } = sheet;
    canvas.onpointermove = canvas.onpointerleave = ({ type, offsetX, offsetY }) => {
      sheet.pointer = type === "pointermove" && [offsetX / canvas.clientWidth, 1 - offsetY / canvas.clientHeight];
      sheet.readout.textContent = sheet.read(layer);
    };
  }
  choose(0);
}

startPlayer().catch((error) => {
  byId("thinning").textContent = `This browser cannot draw the maps (${error}). Try a newer one.`;
  throw error;
});
