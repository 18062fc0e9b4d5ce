for (const chart of document.querySelectorAll(".chart")) {
  const figure = JSON.parse(chart.firstElementChild.textContent);
  Plotly.newPlot(chart, figure.data, figure.layout, {
    responsive: true,
    displaylogo: false,
    scrollZoom: false,
    showSendToCloud: false,
  });
}
