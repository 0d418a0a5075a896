// Lets the reader of a report or a site choose the pair in Head to head. figures/pair.py made the figure and the data.
document.addEventListener("DOMContentLoaded", () => {
  for (const holder of document.querySelectorAll(".mlgcp-pair")) {
    const everyPair = JSON.parse(holder.lastElementChild.textContent);
    const lists = [...holder.querySelectorAll("select")];
    Object.assign(holder.querySelector(".mlgcp-chart").mlgcpLinks, everyPair.links);

    const firstNames = lists.map((list) => list.value);
    let names = firstNames;

    function show(chosen) {
      names = chosen;
      lists.forEach((list, side) => (list.value = names[side]));
      const at = everyPair.pairs.findIndex((one) => names.every((name) => one.names.includes(name)));
      showWords(holder, everyPair.pairs[at], lists);
      showTables(holder, at, names.every((name) => firstNames.includes(name)));
      showPoints(holder.querySelector(".mlgcp-chart"), everyPair, names);
    }

    // The pair stands in the address, so that a reload, a link and the Back button all keep it.
    function showThePairInTheAddress() {
      const address = new URLSearchParams(location.hash.slice(1));
      const linked = [address.get("x"), address.get("y")];
      const isKnown = linked[0] !== linked[1] && linked.every((name) => Object.hasOwn(everyPair.series, name));
      const wanted = isKnown ? linked : firstNames;
      if (wanted.some((name, side) => name !== names[side])) show(wanted);
      holder.querySelector(".mlgcp-unknown-pair").hidden = isKnown || !address.has("x");
    }

    holder.addEventListener("change", () => {
      const chosen = lists.map((list) => list.value);
      // Choosing the other side's method swaps the sides.
      show(chosen[0] === chosen[1] ? names.toReversed() : chosen);
      location.hash = new URLSearchParams({ x: names[0], y: names[1] });
    });
    window.addEventListener("hashchange", showThePairInTheAddress);
    showThePairInTheAddress();
  }

  function showWords(holder, pair, lists) {
    const title = lists.map((list) => list.selectedOptions[0].textContent).join(" against ");
    holder.querySelector(".mlgcp-body").textContent = pair.verdict;
    holder.querySelector("h3").textContent = title;
    Object.assign(holder.querySelector(".mlgcp-title").dataset, { name: title, conditions: pair.caption });
  }

  function showTables(holder, at, isFirstPair) {
    const [ofFirstPair, ofAnother] = holder.querySelectorAll(".mlgcp-details");
    ofFirstPair.hidden = !isFirstPair;
    ofAnother.hidden = isFirstPair;
    ofAnother.replaceChildren(holder.querySelectorAll("template")[at].content.cloneNode(true));
  }

  function showPoints(chart, { instances, series, span }, names) {
    const [x, y] = names.map((name) => series[name]);
    const shared = [...instances.keys()].filter((at) => x.times[at] !== null && y.times[at] !== null);
    const bothEnded = (at) => x.ended[at] && y.ended[at];
    const hovertemplate = `%{customdata[1]}<br>${x.title}: %{x:.3g} s<br>${y.title}: %{y:.3g} s`;

    function filled(trace, belongs) {
      const pick = (values) => shared.filter(belongs).map((at) => values[at]);
      const bars = (all) => (all.array ? { ...all, array: pick(all.array), arrayminus: pick(all.arrayminus) } : all);
      const points = { x: pick(x.times), y: pick(y.times), error_x: bars(x.bars), error_y: bars(y.bars) };
      return { ...trace, ...points, customdata: pick(instances), hovertemplate };
    }

    function wonBy(side, trace) {
      return { ...trace, name: `${side.title} faster`, marker: { ...trace.marker, color: side.colour } };
    }

    const [diagonal, xFaster, yFaster, timedOut] = chart.data;
    const traces = [
      { ...diagonal, x: span, y: span },
      filled(wonBy(x, xFaster), (at) => bothEnded(at) && x.times[at] <= y.times[at]),
      filled(wonBy(y, yFaster), (at) => bothEnded(at) && x.times[at] > y.times[at]),
      filled(timedOut, (at) => !bothEnded(at)),
    ];
    const axes = structuredClone({ xaxis: x.axis, yaxis: y.axis });
    window.Plotly.react(chart, traces, { ...chart.layout, ...axes, uirevision: names.join() });
  }
});
