// Choosing and searching: each choice lights the matrix and fills the panel.
const ABSENT = "—";

// Notes on each role, link and parameter how it differs from the other model.
function markChanges(graph) {
  const differing = new Map(graph.differences.map(([what, , other]) => [what, other]));
  const change = (item) => {
    if (differing.has(item.name)) return item.gone ? "gone" : differing.get(item.name) === ABSENT ? "new" : "changed";
  };
  for (const link of graph.links) link.change = change(link);
  for (const role of graph.roles) {
    for (const p of role.parameters) p.other = differing.get(`${role.name}.${p.name}`);
    role.change = change(role) ?? (role.parameters.some((p) => p.other) ? "changed" : undefined);
  }
}

function search(graph, text) {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (...parts) => words.every((word) => parts.join(" ").toLowerCase().includes(word));
  const parameters = graph.roles.flatMap((role) => role.parameters.map((p) => ({ ...p, role: role.name })));
  return {
    roles: graph.roles.filter((role) => matches(role.name, role.component, role.summary)),
    variables: graph.variables.filter(({ name, about }) => matches(name, about)),
    parameters: parameters.filter((p) => matches(`${p.role}.${p.name}`, p.about, p.source)),
  };
}

function explore(root) {
  const part = (selector) => root.querySelector(selector);
  const graph = JSON.parse(part("script").textContent);
  const compared = graph.against !== null;
  markChanges(graph);
  const matrix = new Matrix(part(".matrix"), graph, choose);
  const panels = new Panels(graph, choose);
  const pages = { overview: "Overview", loop: `Loops (${graph.loops.length})`, step: "One step" };
  if (compared) pages.differences = `Differences (${graph.differences.length})`;
  const tabs = Object.entries(pages).map(([key, text]) => [key, make("button", { onclick: () => choose({ [key]: null }) }, text)]);

  // For each kind of choice: what the panel shows, and what the matrix lights.
  const views = {
    overview: () => [panels.overview(), {}],
    step: () => [panels.timeline(), {}],
    differences: () => [panels.differences(), { roles: graph.roles.filter((role) => role.change).map(({ name }) => name), isLit: (link) => link.change }],
    role(name) {
      const role = graph.roles.find((each) => each.name === name);
      return [panels.role(role), { ...role, roles: [name], isLit: (link) => [link.writer, link.reader].includes(name) }];
    },
    variable(name) {
      const variable = graph.variables.find((each) => each.name === name);
      return [panels.variable(variable), { ...variable, isLit: (link) => link.variable === name }];
    },
    pair([writer, reader]) {
      const isLit = (link) => link.writer === writer && link.reader === reader;
      return [panels.links(`From ${writer} to ${reader}`, graph.links.filter(isLit), ["writer", "reader"]), { roles: [writer, reader], isLit }];
    },
    loop(n) {
      const hops = graph.loops[n] ?? [];
      const carries = (link, hop) =>
        Object.hasOwn(hop.variables, link.variable) &&
        [link.writer, link.reader].sort().join() === [hop.source, hop.target].sort().join();
      return [panels.loops(n), n === null ? {} : { roles: hops.map((hop) => hop.source), isLit: (link) => hops.some((hop) => carries(link, hop)) }];
    },
    search(text) {
      const found = search(graph, text);
      const roles = [...found.roles.map(({ name }) => name), ...found.parameters.map(({ role }) => role)];
      return [panels.found(found), { roles, isLit: (link) => found.variables.some(({ name }) => name === link.variable) }];
    },
  };

  function choose(choice) {
    const [[kind, value]] = Object.entries(choice);
    const [content, marks] = views[kind](value);
    const panel = part(".panel");
    const scrolled = kind === "loop" && value !== null ? panel.scrollTop : 0;
    panel.replaceChildren(make("div", {}, content));
    panel.scrollTop = scrolled;
    matrix.mark(marks);
    for (const [key, tab] of tabs) tab.ariaPressed = key === kind;
  }

  const entry = (link, text) => make("span", {}, dot(graph, link), ` ${text}`);
  part(".key").append(
    ...Object.entries(graph.styles).map(([timing, { meaning }]) => entry({ timing }, meaning)),
    ...(compared ? ["new", "changed", "gone"] : []).map((change) => make("span", { className: change }, change)),
    make("span", { className: "row" }, "upstream"),
    make("span", { className: "column" }, "downstream"),
  );
  part(".tabs").append(...tabs.map(([, tab]) => tab));
  part("input").oninput = ({ target }) => choose(target.value.trim() ? { search: target.value } : { overview: null });
  choose(compared ? { differences: null } : { overview: null });
}

document.querySelectorAll(".explorer").forEach(explore);
