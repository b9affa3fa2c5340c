// Sorting and finding in tables, the list of contents, and printing.
(() => {
  "use strict";
  const FIRST_ROWS = Number(document.body.dataset.firstRows), FEW_ROWS = 25;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const collator = new Intl.Collator("en", { numeric: true });

  // What is not a number stands for a broken check, and sorts as the largest.
  function numberOf(text) {
    return /^(inf|nan)$/.test(text) ? Number.MAX_VALUE : Number(text.replaceAll(",", "").replace("−", "-"));
  }

  function sorted(rows, column, sign) {
    const texts = rows.map((row) => row.cells[column]?.textContent.trim().replace(/^[–—-]$/, "") ?? "");
    const numbers = texts.map(numberOf), isNumeric = !numbers.some(Number.isNaN);
    const compare = (a, b) => (isNumeric ? numbers[a] - numbers[b] : collator.compare(texts[a], texts[b]));
    return [...rows.keys()].sort((a, b) => !texts[a] - !texts[b] || sign * compare(a, b)).map((i) => rows[i]);
  }

  function enliven(table) {
    const body = table.tBodies[0], original = [...body.rows], heads = [...table.tHead.rows[0].cells];
    const finder = make("input", { type: "search", placeholder: "Find", ariaLabel: "Find rows" });
    const [status, more] = [make("span"), make("button", { type: "button" })];
    // The switch that shortens a long table without scripts gives way to the button.
    const label = table.previousElementSibling, isLong = label?.matches(".all-rows + label");
    if (isLong) [label.previousElementSibling, label].forEach((each) => each.remove());
    let rows = original, most = isLong ? FIRST_ROWS : Infinity, texts;

    function show() {
      const wanted = finder.value.trim().toLowerCase();
      if (wanted) texts ??= new Map(rows.map((row) => [row, [...row.cells].map((c) => c.textContent).join("\t").toLowerCase()]));
      let found = 0;
      for (const row of rows) {
        const isHidden = Boolean(wanted && !texts.get(row).includes(wanted)) || ++found > most;
        if (row.hidden !== isHidden) row.hidden = isHidden;
      }
      const [shown, all] = [Math.min(found, most), rows.length].map((n) => n.toLocaleString("en"));
      status.textContent = shown === all ? `${all} rows` : `${shown} of ${all} rows are shown${wanted && `, with "${wanted}"`}.`;
      status.className = shown === all ? "count" : "";
      more.hidden = found <= most;
      more.textContent = `Show all ${found.toLocaleString("en")}`;
    }

    heads.forEach((head, column) => {
      if (head.matches(".unsorted") || !head.textContent.trim()) return;
      // Chromium leaves a real button out of the head that it repeats on each printed page.
      const button = make("span", { className: "sort", role: "button", tabIndex: 0, title: "Sort" });
      button.onkeydown = (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        head.click();
      };
      button.append(...head.childNodes);
      head.append(button);
      head.onclick = () => {
        const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
        for (const each of heads) each.removeAttribute("aria-sort");
        head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
        rows = sorted(original, column, sign);
        body.replaceChildren();
        show();
        for (const row of rows) body.append(row);
      };
    });
    if (rows.length <= FEW_ROWS) return;
    const bar = make("p", { className: "finder" });
    bar.append(finder, status, more);
    (table.closest(".scroll") ?? table).before(bar);
    finder.oninput = show;
    more.onclick = () => { most = Infinity; show(); };
    show();
  }

  for (const table of document.querySelectorAll("table")) {
    const isPlain = table.tHead?.rows.length === 1 && table.tBodies.length === 1;
    if (isPlain && table.tBodies[0].rows.length > 1 && !table.querySelector("td[rowspan], thead [colspan]")) enliven(table);
  }

  const contents = make("nav", { ariaLabel: "Contents" });
  for (const heading of document.querySelectorAll("h2")) {
    heading.id ||= heading.textContent.toLowerCase().replace(/\W+/g, "-");
    contents.append(make("a", { href: `#${heading.id}`, textContent: heading.textContent }));
  }
  document.querySelector("h1").after(contents);

  let opened = [];
  addEventListener("beforeprint", () => {
    opened = [...document.querySelectorAll("details:not([open])")];
    for (const each of opened) each.open = true;
  });
  addEventListener("afterprint", () => opened.forEach((each) => (each.open = false)));
})();
