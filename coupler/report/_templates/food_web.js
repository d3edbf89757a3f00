// The choice of year in the food web.
"use strict";
const takings = JSON.parse(byId("takings").textContent);

function showYear() {
  const { value, selectedIndex, length } = byId("year");
  byId("year-before").disabled = selectedIndex === 0;
  byId("year-after").disabled = selectedIndex === length - 1;
  document.querySelectorAll(".web").forEach((web, run) => {
    const year = takings[run][value];
    web.querySelector(".period").textContent = year?.period ?? `This run has no budget for ${value}.`;
    web.classList.toggle("outside", !year);
    web.querySelectorAll(".arrow").forEach((arrow, n) => {
      const [amount, thickness] = year?.arrows[n] ?? ["", 1];
      arrow.querySelector(".amount").textContent = amount;
      arrow.setAttribute("stroke-width", thickness);
      arrow.classList.toggle("idle", amount === "0");
    });
  });
}

for (const [id, by] of [["year-before", -1], ["year-after", 1]]) {
  byId(id).onclick = () => {
    byId("year").selectedIndex += by;
    showYear();
  };
}
byId("year").onchange = showYear;
showYear();
