// Sorts and filters the table of students. The page is complete without it.
"use strict";
const body = document.querySelector("#students tbody");
const headers = [...document.querySelectorAll("#students thead th")];
const rows = [...body.rows];
const search = document.getElementById("search");
const show = document.getElementById("show");

// Case and accents are dropped, so that a name is found however it is typed.
const folded = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const words = rows.map(row =>
  folded(`${row.cells[0].textContent} ${row.dataset.also} ${row.lastElementChild.textContent}`));

function filter() {
  const terms = folded(search.value).split(/\s+/);
  rows.forEach((row, index) => {
    const tagged = !show.value || row.dataset.tags.split(" ").includes(show.value);
    row.hidden = !(tagged && terms.every(term => words[index].includes(term)));
  });
  const shown = rows.filter(row => !row.hidden).length;
  document.getElementById("shown").textContent =
    shown < rows.length ? `${shown} of ${rows.length}` : "";
}

function sort(header, column) {
  const rising = header.getAttribute("aria-sort") !== "ascending";
  headers.forEach(other => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", rising ? "ascending" : "descending");
  const isText = column === 0 || column === headers.length - 1;
  const compare = isText ? new Intl.Collator(undefined, { numeric: true }).compare : (a, b) => a - b;
  const keyed = rows.map(row => [row.cells[column].textContent, row]);
  // An empty cell is no score at all, not a low one, so it comes last either way.
  keyed.sort(([a], [b]) => !a - !b || (rising ? compare(a, b) : compare(b, a)));
  body.replaceChildren(...keyed.map(([, row]) => row));
}

headers.forEach((header, column) => header.addEventListener("click", () => sort(header, column)));
for (const link of document.querySelectorAll("[data-show]")) {
  link.addEventListener("click", () => {
    show.value = link.dataset.show;
    search.value = "";
    filter();
  });
}
search.form.addEventListener("input", filter);
search.form.addEventListener("submit", event => event.preventDefault());
search.form.hidden = false;
// Going back to the page restores the form, but not what it hid.
addEventListener("pageshow", filter);
