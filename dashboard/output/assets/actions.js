// What needs the browser: copying, saving a chart, and the history. One listener serves all buttons.
if (!window.mlgcpActions) {
  window.mlgcpActions = true;
  document.addEventListener("click", async (event) => {
    const button = event.target.closest(".mlgcp-button");
    if (button?.dataset.copy || button?.dataset.text) {
      await copy(button.dataset.text ?? new URL(button.dataset.copy, location.href).href);
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = button.dataset.copy ? "Copy link" : "Copy"), 1500);
    } else if (button?.dataset.save) {
      save(button);
    } else if (!event.target.closest("a") && getSelection().isCollapsed) {
      // A table's row has its link in the first cell. Selecting the row's text is no click.
      event.target.closest(".mlgcp-table .linked")?.querySelector("a").click();
    }
  });

  // Streamlit adds one entry for a new page and another for its address. One action gets one, so Back takes one press.
  let acted = false;
  for (const kind of ["pointerdown", "keydown"]) document.addEventListener(kind, () => (acted = true), true);
  window.addEventListener("popstate", () => (acted = false), true);
  // After quick presses of Back or Forward, Streamlit may still report a page that was passed on the way.
  let cameByHistory = false;
  window.addEventListener("popstate", (event) => (cameByHistory = event.isTrusted), true);
  for (const kind of ["pointerdown", "keydown", "click"]) {
    document.addEventListener(kind, () => (cameByHistory = false), true);
  }
  const push = history.pushState.bind(history);
  history.pushState = (...entry) => {
    const [, , address] = entry;
    if (cameByHistory && new URL(address, location.href).pathname !== location.pathname) return;
    acted ? push(...entry) : history.replaceState(...entry);
    acted = false;
  };
  const first = document.querySelector("[data-address]");
  if (first) history.replaceState(history.state, "", first.dataset.address);

  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // Browsers offer the clipboard only on loopback and over HTTPS.
      const field = Object.assign(document.createElement("textarea"), { value: text });
      document.body.append(field);
      field.select();
      document.execCommand("copy");
      field.remove();
    }
  }

  async function save(button) {
    let holder = button;
    while (!holder.querySelector(".js-plotly-plot")) holder = holder.parentElement;
    const chart = holder.querySelector(".js-plotly-plot");
    const format = button.dataset.save;
    const { name, conditions } = button.parentElement.dataset;
    // A saved figure goes into a paper, so it is dark on white whatever the theme.
    const axis = { gridcolor: "#e5e5e5", zerolinecolor: "#e5e5e5", automargin: true };
    const template = { layout: { font: { color: "#222", size: 13 }, xaxis: axis, yaxis: axis } };
    const width = Math.max(chart.clientWidth, 900);
    const lines = wrapped(conditions, Math.floor(width / 6.5));
    const lineBreak = "\u003cbr>"; // Streamlit drops a whole script that holds a tag.
    const subtitle = { text: lines.map(literal).join(lineBreak), font: { size: 11 } };
    const title = { text: literal(name), subtitle, x: 0.01, y: 1, yref: "container", yanchor: "top", pad: { t: 10 } };
    const titleHeight = 40 + 15 * lines.length;
    const height = (chart.clientHeight || chart.layout.height) + titleHeight;
    const margin = { ...chart.layout.margin, t: chart.layout.margin.t + titleHeight };
    const layout = { ...chart.layout, template, title, margin, paper_bgcolor: "white", plot_bgcolor: "white" };
    const figure = { data: chart.data, layout };
    const filename = name.replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase();
    if (format === "pdf") {
      print(await window.Plotly.toImage(figure, { format: "svg", width, height }), filename, width, height);
    } else {
      window.Plotly.downloadImage(figure, { format, filename, width, height, scale: format === "png" ? 3 : 1 });
    }
  }

  function literal(text) {
    return text.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  }

  // Plotly breaks no line by itself.
  function wrapped(text, longest) {
    const lines = [];
    for (const word of text.split(" ").filter(Boolean)) {
      const fits = lines.length && lines.at(-1).length + word.length < longest;
      lines.push(fits ? `${lines.pop()} ${word}` : word);
    }
    return lines;
  }

  // The browser's "Save as PDF", on a page of the figure's size, keeps lines and text as vectors.
  function print(svg, title, width, height) {
    document.querySelector(".mlgcp-print")?.remove();
    const frame = Object.assign(document.createElement("iframe"), { className: "mlgcp-print", title });
    document.body.append(frame);
    const page = frame.contentDocument;
    page.title = title;
    const style = page.head.appendChild(page.createElement("style"));
    style.textContent = `@page { size: ${width}px ${height}px; margin: 0 } body { margin: 0 } img { display: block }`;
    const image = page.body.appendChild(page.createElement("img"));
    Object.assign(image, { onload: () => frame.contentWindow.print(), src: svg });
  }
}
