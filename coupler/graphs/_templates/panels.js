// What is told beside the matrix. Each view is a list of elements.
const BREAKS = {
  "start of step": "the value at the start of the step is used",
  lagged: "the value of the step before is used",
  claim: "claims are settled before any role steps",
  taken: "claims are settled before any role steps",
};

class Panels {
  constructor(graph, choose) {
    Object.assign(this, { graph, choose });
  }

  goTo(choice, text) {
    return make("button", { className: `go ${Object.keys(choice)[0]}`, onclick: () => this.choose(choice) }, text);
  }

  roleName(role) {
    return this.goTo({ role }, role);
  }

  variableName(variable) {
    const known = this.graph.variables.some(({ name }) => name === variable);
    return known ? this.goTo({ variable }, variable) : variable;
  }

  table(heading, head, rows) {
    const row = (tag, cells) => make("tr", {}, cells.map((cell) => make(tag, {}, cell)));
    return rows.length ? [make("h4", {}, heading), make("table", {}, head && row("th", head), rows.map((cells) => row("td", cells)))] : [];
  }

  links(heading, links, ends) {
    const row = (link) => [
      [dot(this.graph, link), " ", this.variableName(link.variable), link.change && make("mark", {}, link.change)],
      ends.map((end, n) => [n ? " → " : "", this.roleName(link[end])]),
      `${link.verb}; ${link.timing}`.replace("claims; claim", "claims"),
      [
        link.writer_units === link.reader_units ? link.reader_units : `${link.writer_units} → ${link.reader_units}`,
        link.conversion && make("small", {}, link.conversion),
      ],
    ];
    const between = { writer: "From", reader: "To" }[ends.join()] ?? "Roles";
    return this.table(heading, ["Variable", between, "How", "Units"], links.map(row));
  }

  reach({ upstream, downstream }) {
    const side = (heading, roles) => {
      const distances = [...new Set(roles.map(([, far]) => far))];
      const at = (distance) => roles.filter(([, far]) => far === distance).map(([role], n) => [n ? ", " : "", this.roleName(role)]);
      const rows = distances.map((far) => [far === 1 ? "directly" : `${far}\u00a0links`, at(far)]);
      return this.table(heading, null, rows.length ? rows : [["nothing"]]);
    };
    return [side("Upstream", upstream), side("Downstream", downstream)];
  }

  parameters(heading, rows, named) {
    const row = (p) => [
      [named(p), make("small", {}, p.about)],
      [`${p.value} ${p.units === "1" ? "" : p.units}`, p.default && make("small", {}, `default ${p.default}`), p.other && make("mark", {}, `other: ${p.other}`)],
      p.source,
    ];
    return this.table(heading, ["Name", "Value", "Source"], rows.map(row));
  }

  overview() {
    const { roles, variables } = this.graph;
    return [
      make("p", { className: "remark" }, "Choose a role, a variable or a dot. The roles stand in the order they run."),
      this.table("Roles", null, roles.map((role) => [this.roleName(role.name), [role.component, role.change && make("mark", {}, role.change)]])),
      this.table("Variables", null, variables.map(({ name, about }) => [this.variableName(name), about])),
    ];
  }

  role(role) {
    const { links, variables } = this.graph;
    const unread = variables.filter(({ name, givers }) => givers.some(([by]) => by === role.name) && !links.some((link) => link.variable === name));
    return [
      make("h3", {}, `${role.name}: ${role.component}`, role.change && make("mark", {}, role.change)),
      make("p", {}, role.summary),
      this.links("Takes", links.filter((link) => link.reader === role.name), ["writer"]),
      this.table("Does without, and takes this value", null, Object.entries(role.absent)),
      this.links("Gives", links.filter((link) => link.writer === role.name), ["reader"]),
      this.table("Gives, though no role takes it", null, unread.map(({ name, about }) => [this.variableName(name), about])),
      role.gone ? [] : this.reach(role),
      this.parameters("Parameters", role.parameters, (p) => p.name),
    ];
  }

  variable(variable) {
    const givers = variable.givers.map(([role, verb, units]) => make("p", {}, this.roleName(role), ` ${verb} it, in ${units}.`));
    return [
      make("h3", {}, variable.name),
      make("p", {}, variable.about),
      givers,
      this.links("Links", this.graph.links.filter((link) => link.variable === variable.name), ["writer", "reader"]),
      this.reach(variable),
    ];
  }

  loops(chosen) {
    const told = (hop) => {
      const timings = new Set(Object.values(hop.variables));
      const what = Object.entries(hop.variables).map(([name, timing], n) => [n ? ", " : "", timing === "taken" ? "takes " : "", this.variableName(name)]);
      const why = [...new Set([...timings].map((timing) => BREAKS[timing]))].join("; ");
      const verdict = hop.breaks ? make("small", { className: "break" }, `Broken here: ${why}.`) : make("small", {}, "Within the step.");
      return make("li", {}, this.roleName(hop.source), " → ", this.roleName(hop.target), ": ", what, verdict);
    };
    const loop = (hops, n) => {
      const path = [...hops.map((hop) => `${hop.source} ${hop.breaks ? "⇢" : "→"} `), hops[0].source].join("");
      return make("li", { className: n === chosen ? "open" : "" }, this.goTo({ loop: n }, path), n === chosen && make("ul", {}, hops.map(told)));
    };
    const about = "The shortest loop through each link that feeds back. At ⇢ a loop is broken: the next role does not wait for this one's step.";
    const { loops } = this.graph;
    return [make("p", { className: "remark" }, loops.length ? about : "No link feeds back."), make("ol", {}, loops.map(loop))];
  }

  timeline() {
    const { roles, turns, links, step } = this.graph;
    const listed = (names) => [...new Set(names)].map((name, n) => [n ? ", " : "", this.roleName(name)]);
    const bar = ([name, count]) => {
      const { every } = roles.find((role) => role.name === name);
      const text = [every > 1 && `every ${every} steps`, count !== 1 && `${count} sub-steps`].filter(Boolean).join(", ");
      const element = make("span", { className: count === "adaptive" ? "bar adaptive" : "bar" });
      element.style.setProperty("--parts", Math.min(+count || 1, 60));
      return make("div", { className: "turn" }, this.roleName(name), element, make("small", {}, text));
    };
    const groups = turns.filter((turn) => turn.length > 1);
    const present = roles.filter((role) => !role.gone);
    const idle = present.filter((role) => !role.steps).map(({ name }) => name);
    const alone = (turn) => turn.filter(([name]) => !idle.includes(name)).map(bar);
    const grouped = groups.flat().map(([name]) => name);
    const claims = links.filter((link) => link.timing === "claim" && !link.gone && !grouped.includes(link.reader));
    const events = present.flatMap((role) => Object.entries(role.events).map(([name, day]) => [day, this.roleName(role.name), name]));
    const together = "A group: in each sub-step its members claim, settle and step in this order.";
    return [
      make("h4", {}, "1. Yearly events fire, if it is their day"),
      make("h4", {}, "2. States, stocks and shown values are published"),
      make("h4", {}, "3. Claims are posted and settled together"),
      make("p", {}, claims.length ? listed(claims.map((link) => link.reader)) : "No role claims here."),
      make("h4", {}, `4. Each role in turn covers the step of ${step}`),
      turns.map((turn) => (groups.includes(turn) ? make("div", { className: "group" }, make("small", {}, together), turn.map(bar)) : alone(turn))),
      idle.length > 0 && make("p", {}, "These only show a value, answer when asked, or claim: ", listed(idle)),
      make("h4", {}, "5. Budgets close, if the year turns"),
      this.table("Days that end a step", null, events.sort(([a], [b]) => a.localeCompare(b))),
    ];
  }

  differences() {
    const { differences, against, links, roles } = this.graph;
    const named = (what) => {
      const link = links.find(({ name }) => name === what);
      const role = roles.find(({ name }) => name === what.split(".")[0]);
      return link ? this.goTo({ pair: [link.writer, link.reader] }, what) : role ? this.goTo({ role: role.name }, what) : what;
    };
    const rows = differences.map(([what, own, other]) => [named(what), own, other]);
    return rows.length ? this.table("What differs", ["", "Here", `In ${against}`], rows) : [make("p", {}, "The two models are the same.")];
  }

  found({ roles, variables, parameters }) {
    const tables = [
      this.table("Roles", null, roles.map((role) => [this.roleName(role.name), `${role.component}. ${role.summary}`])),
      this.table("Variables", null, variables.map(({ name, about }) => [this.variableName(name), about])),
      this.parameters("Parameters", parameters, (p) => this.goTo({ role: p.role }, `${p.role}.${p.name}`)),
    ].flat();
    return tables.length ? tables : [make("p", {}, "Nothing in the model matches.")];
  }
}
