// The buttons that need the browser: copying a link, and saving a chart. One listener serves them all.
if (!window.mlgcpActions) {
  window.mlgcpActions = true;
  document.addEventListener("click", async (event) => {
    const button = event.target.closest(".mlgcp-button");
    if (button?.dataset.copy) {
      await copy(new URL(button.dataset.copy, location.href).href);
      button.textContent = "Copied";
      setTimeout(() => (button.textContent = "Copy link"), 1500);
    } else if (button?.dataset.save) {
      save(button);
    }
  });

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

  function save(button) {
    let holder = button;
    while (!holder.querySelector(".js-plotly-plot")) holder = holder.parentElement;
    const chart = holder.querySelector(".js-plotly-plot");
    // A saved figure goes into a paper, so it is dark on white whatever the theme.
    const axis = { gridcolor: "#e5e5e5", zerolinecolor: "#e5e5e5", automargin: true };
    const template = { layout: { font: { color: "#222", size: 13 }, xaxis: axis, yaxis: axis } };
    const layout = { ...chart.layout, template, paper_bgcolor: "white", plot_bgcolor: "white" };
    window.Plotly.downloadImage(
      { data: chart.data, layout },
      {
        format: button.dataset.save,
        filename: button.dataset.name.replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase(),
        width: chart.clientWidth,
        height: chart.clientHeight,
        scale: button.dataset.save === "png" ? 3 : 1,
      },
    );
  }
}
