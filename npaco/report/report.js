"use strict";

function light(event) {
  const route = event.target.closest("[data-route]")?.dataset.route;
  if (!route) return;
  for (const old of document.querySelectorAll(".lit")) old.classList.remove("lit");
  for (const mark of document.querySelectorAll(`[data-route="${route}"]`)) mark.classList.add("lit");
  // A copy on top, as other routes cover most of this one.
  const outline = document.querySelector("#map .lit").getAttribute("d");
  document.getElementById("lit").setAttribute("d", outline);
  document.getElementById("readout").textContent = document.querySelector("tr.lit").dataset.summary;
}

document.addEventListener("pointerover", light);
document.addEventListener("focusin", light);
