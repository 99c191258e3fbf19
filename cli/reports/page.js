const filter = document.getElementById("filter");
filter?.addEventListener("input", () => {
  const wanted = filter.value.trim().toLowerCase();
  let shown = 0;
  for (const table of document.querySelectorAll("table[data-filtered]")) {
    shown = 0;
    for (const row of table.tBodies[0].rows) {
      row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
      shown += !row.hidden;
    }
  }
  document.getElementById("matches").textContent = wanted ? `${shown} found` : "";
});

for (const header of document.querySelectorAll("table[data-sorted] thead th")) {
  header.addEventListener("click", () => {
    const body = header.closest("table").tBodies[0];
    const text = (row) => row.cells[header.cellIndex].textContent;
    const value = (row) => parseFloat(text(row).replaceAll(",", "")) || 0;
    const byName = new Intl.Collator(undefined, { numeric: true }).compare;
    const compare = (a, b) => (header.cellIndex ? value(a) - value(b) : byName(text(a), text(b)));
    const last = header.getAttribute("aria-sort");
    const descends = last ? last === "ascending" : header.cellIndex > 0;
    for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", descends ? "descending" : "ascending");
    body.append(...[...body.rows].sort((a, b) => (descends ? compare(b, a) : compare(a, b))));
  });
}
