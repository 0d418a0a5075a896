// Sorts and searches the lists of instances and runs.
if (!window.mlgcpLists) {
  window.mlgcpLists = true;

  document.addEventListener("input", ({ target }) => {
    if (!target.matches(".mlgcp-search input")) return;
    const list = target.closest(".mlgcp-list");
    const words = target.value.toLowerCase().split(/\s+/);
    const rows = [...list.querySelector("tbody").rows];
    for (const row of rows) {
      const text = [...row.cells].map((cell) => cell.textContent.toLowerCase()).join(" ");
      row.hidden = !words.every((word) => text.includes(word));
    }
    const found = rows.filter((row) => !row.hidden).length;
    list.querySelector("output").textContent = target.value ? `${found} of ${rows.length} rows` : "";
  });

  document.addEventListener("click", ({ target }) => {
    const heading = target.closest(".mlgcp-sort")?.closest("th");
    if (!heading) return;
    const isRising = heading.ariaSort !== "ascending";
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = isRising ? "ascending" : "descending";
    const body = heading.closest("table").tBodies[0];
    const direction = isRising ? 1 : -1;
    const cell = (row) => row.cells[heading.cellIndex];
    body.append(...[...body.rows].sort((one, other) => direction * compare(cell(one), cell(other))));
  });

  const byName = new Intl.Collator("en", { numeric: true });

  // Text comes after every number, so a timeout counts as slower than any proof.
  function compare(one, other) {
    const [first, second] = [one, other].map((cell) => Number(cell.dataset.value ?? Infinity));
    return first === second ? byName.compare(one.textContent, other.textContent) : first - second;
  }
}
