// Draws the charts of a report or a published page. Each stands as JSON behind its place.
document.addEventListener("DOMContentLoaded", () => {
  const axis = { gridcolor: "#e8e8e8", zerolinecolor: "#e8e8e8", automargin: true };
  const template = { layout: { font: { color: "#222" }, xaxis: axis, yaxis: axis } };
  for (const place of document.querySelectorAll(".mlgcp-chart")) {
    const { data, layout, config, links } = JSON.parse(place.nextElementSibling.textContent);
    window.Plotly.newPlot(place, data, { ...layout, template }, config);
    place.on("plotly_click", ({ points }) => {
      const digest = points[0].customdata?.[0];
      if (Object.hasOwn(links, digest)) location.href = links[digest];
    });
  }
});
