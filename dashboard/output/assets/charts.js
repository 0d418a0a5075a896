// Draws the charts of a report or a published page. Each stands as JSON behind its place.
document.addEventListener("DOMContentLoaded", () => {
  const clear = "rgba(0,0,0,0)";
  const axis = { gridcolor: "#80808030", zerolinecolor: "#80808030", automargin: true };
  const font = { color: getComputedStyle(document.body).color };
  const template = { layout: { font, paper_bgcolor: clear, plot_bgcolor: clear, xaxis: axis, yaxis: axis } };
  // A page of many similar charts has each style once, and a layout or a trace names its style by number.
  const shared = document.querySelector(".mlgcp-styles script");
  const styles = shared ? JSON.parse(shared.textContent).styles : [];
  const styled = ({ style, ...own }) => ({ ...structuredClone(styles[style]), ...own });
  for (const place of document.querySelectorAll(".mlgcp-chart")) {
    const { data, layout, config, links } = JSON.parse(place.nextElementSibling.textContent);
    window.Plotly.newPlot(place, data.map(styled), { ...styled(layout), template }, config);
    place.mlgcpLinks = links;
    place.on("plotly_click", ({ points }) => {
      const digest = points[0].customdata?.[0];
      if (Object.hasOwn(links, digest)) location.href = links[digest];
    });
  }
  // On a phone, a row of links scrolls sideways, and must begin by showing the open page.
  for (const link of document.querySelectorAll(".switch [aria-current]")) {
    const row = link.closest(".switches") ?? link.parentElement;
    row.scrollLeft = Math.max(row.scrollLeft, link.getBoundingClientRect().right + row.scrollLeft - row.clientWidth);
  }
});
