// The tabs and the parameter filter.
"use strict";
const byId = (id) => document.getElementById(id);
const press = (buttons, chosen) =>
  buttons.forEach((button, n) => button.setAttribute("aria-pressed", n === chosen));

for (const card of document.querySelectorAll(".tabbed")) {
  const buttons = card.querySelectorAll(".tabs button");
  buttons.forEach((button, chosen) => {
    button.onclick = () => {
      press(buttons, chosen);
      card.querySelectorAll(".tab").forEach((tab, n) => (tab.hidden = n !== chosen));
    };
  });
}

function filterParameters() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const onlyMarked = byId("marked").checked;
  for (const role of document.querySelectorAll("#parameters tbody")) {
    const rows = [...role.querySelectorAll(".parameter")];
    for (const row of rows) {
      const text = `${role.dataset.role}.${row.textContent}`.toLowerCase();
      const found = words.every((word) => text.includes(word));
      row.hidden = !found || (onlyMarked && !row.classList.contains("marked"));
    }
    role.hidden = (onlyMarked || words.length > 0) && rows.every((row) => row.hidden);
  }
  const count = (selector) => document.querySelectorAll(selector).length;
  byId("count").value = `${count(".parameter:not([hidden])")} of ${count(".parameter")}`;
}
byId("search").oninput = byId("marked").onchange = filterParameters;
filterParameters();
