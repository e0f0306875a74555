// Sorting and finding work on all the rows, but only some are laid out at a time, which keeps a long table quick.
const PAGE = 200;
const table = document.getElementById("summary");
const find = document.getElementById("find");
const more = document.getElementById("more");
const rows = [...table.tBodies[0].rows];
let shown = PAGE;

function show() {
  const wanted = find.value.toLowerCase();
  const matches = rows.filter((row) => row.cells[0].textContent.toLowerCase().includes(wanted));
  const visible = matches.slice(0, shown);
  visible.forEach((row) => (row.hidden = false));
  table.tBodies[0].replaceChildren(...visible);
  more.hidden = matches.length <= shown;
  more.textContent = `${shown} of ${matches.length} are listed: show more`;
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const byText = new Intl.Collator(undefined, { numeric: true }).compare;
  const compare = heading.className === "number" ? (a, b) => a - b : byText;
  const key = (cell) => cell.dataset.value ?? cell.textContent;
  const keys = new Map(rows.map((row) => [row, key(row.cells[heading.cellIndex])]));
  rows.sort((a, b) => sign * compare(keys.get(a), keys.get(b)));
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  show();
}

table.querySelectorAll("th").forEach((heading) => heading.addEventListener("click", () => sortBy(heading)));
find.addEventListener("input", show);
more.addEventListener("click", () => {
  shown += 5 * PAGE;
  show();
});
show();
