// The N-squared matrix: a link lies in its writer's row and its reader's column.

// An element. Strings become text nodes, so that nothing a user wrote is read as markup.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

function dot(graph, link) {
  const mark = make("i", { className: "dot" });
  mark.style.setProperty("--tint", graph.styles[link.timing].ink);
  mark.dataset.timing = link.timing;
  return mark;
}

class Matrix {
  constructor(box, graph, choose) {
    this.labels = [];
    this.cells = [];
    const label = (role, side) => {
      const onclick = () => choose({ role: role.name });
      const title = `${role.name}: ${role.component}`;
      const button = make("button", { className: `${side} ${role.change ?? ""}`, title, onclick }, role.name);
      this.labels.push({ role: role.name, side, button });
      return button;
    };
    const cell = (writer, reader) => {
      const links = graph.links.filter((link) => link.writer === writer.name && link.reader === reader.name);
      const changes = new Set(links.map((link) => link.change));
      const className = `cell ${writer === reader ? "own" : ""} ${changes.size > 1 ? "changed" : [...changes].join("")}`;
      const title = `${writer.name} → ${reader.name}: ${links.map((link) => link.variable).join(", ")}`;
      const kinds = new Map(links.map((link) => [link.timing, link]));
      const onclick = () => choose({ pair: [writer.name, reader.name] });
      const element = links.length
        ? make("button", { className, title, ariaLabel: title, onclick }, [...kinds.values()].map((link) => dot(graph, link)))
        : make("span", { className });
      this.cells.push({ writer: writer.name, reader: reader.name, links, element });
      return element;
    };
    box.style.setProperty("--count", graph.roles.length);
    box.append(
      make("span", { className: "corner" }, "a row gives, a column takes"),
      ...graph.roles.map((role) => label(role, "column")),
      ...graph.roles.flatMap((writer) => [label(writer, "row"), ...graph.roles.map((reader) => cell(writer, reader))]),
    );
  }

  // Lights the chosen roles and links. Rows show what is upstream, and columns what is downstream.
  mark({ roles = [], isLit, upstream = [], downstream = [] }) {
    const far = { row: new Map(upstream), column: new Map(downstream) };
    for (const { role, side, button } of this.labels) {
      const links = far[side].get(role);
      button.dataset.state = roles.includes(role) ? "chosen" : links === 1 ? "near" : links ? "far" : isLit ? "off" : "";
    }
    for (const { writer, reader, links, element } of this.cells) {
      const lit = isLit && links.some(isLit);
      const crossed = roles.length === 1 && [writer, reader].includes(roles[0]);
      element.dataset.state = lit ? "lit" : crossed ? "crossed" : isLit ? "off" : "";
    }
  }
}
