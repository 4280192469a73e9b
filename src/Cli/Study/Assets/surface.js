// A covariance surface as a heatmap. The basic bundle of Plotly has none.

const NEGATIVE = [23, 102, 209], NEUTRAL = [247, 247, 247], POSITIVE = [200, 70, 15];

/** A diverging scale, for a share from −1 to 1. */
function shade(share) {
  const far = share < 0 ? NEGATIVE : POSITIVE, weight = Math.min(1, Math.abs(share));
  return [...NEUTRAL.map((near, channel) => near + (far[channel] - near) * weight), 255];
}

function paint(width, height, shareAt) {
  const canvas = Object.assign(element("canvas"), { width, height });
  const image = new ImageData(width, height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) image.data.set(shade(shareAt(x, height - 1 - y)), 4 * (y * width + x));
  }
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

/** `packed` is the lower triangle as floats in base 64. Cell i starts at `times[i]`, and is `step` long. */
function drawSurface(node, packed, times, step, zone) {
  const values = new Float32Array(Uint8Array.from(atob(packed), letter => letter.charCodeAt(0)).buffer);
  const valueAt = (x, y) => x > y ? valueAt(y, x) : values[y * (y + 1) / 2 + x];
  const limit = values.map(Math.abs).sort()[Math.floor(0.995 * values.length)];
  const side = times.length, span = side * step;

  const canvas = paint(side, side, (x, y) => limit > 0 ? valueAt(x, y) / limit : 0);
  canvas.role = "img";
  canvas.ariaLabel =
    `A heatmap of errors for each pair of slots, nearly all within ${limit.toExponential(1)} kWh squared of zero`;
  const plane = element("div", "plane", canvas);
  const { tickvals, ticktext } = timeTicks([times[0], times[0] + span - 1], zone, node.clientWidth / 65);
  tickvals.forEach((time, index) => {
    for (const [axis, edge] of [["across", "left"], ["up", "bottom"]]) {
      const tick = element("span", `tick ${axis}`,
        ticktext[index].split("<br>").slice(0, axis === "up" && span < DAY * 3 ? 1 : 2).join("\n"));
      tick.style[edge] = `${100 * (time - times[0]) / span}%`;
      plane.append(tick);
    }
  });

  const readout = element("p", "readout");
  canvas.onpointerleave = () => setText(readout, "");
  canvas.onpointermove = ({ offsetX, offsetY }) => {
    const [x, y] = [offsetX / canvas.clientWidth, 1 - offsetY / canvas.clientHeight]
      .map(share => clamp(Math.floor(share * side), 0, side - 1));
    setText(readout, `${zone.moment(times[x])} with ${zone.moment(times[y])}: ${valueAt(x, y).toExponential(2)} kWh²`);
  };

  const scale = element("div", "scale", `−${limit.toExponential(1)}`, paint(101, 1, x => x / 50 - 1),
    `+${limit.toExponential(1)} kWh²`);
  node.replaceChildren(plane, scale, readout);
}
