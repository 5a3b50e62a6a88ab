// Drawing marks. Coordinates run from 0 to 1; `box` is the plot's rectangle in CSS pixels.

const toX = (box, along) => box.left + along * box.width;
const toY = (box, along) => box.top + (1 - along) * box.height;

function stroke(ctx, look) {
  ctx.lineWidth = look.width;
  ctx.setLineDash(look.dash.map((length) => length * look.width));
  ctx.stroke();
}

function fill(ctx, opacity) {
  ctx.globalAlpha = opacity;
  ctx.fill();
}

const DRAW = {
  Line(ctx, { x, y }, look, box) {
    let gap = true;
    for (let i = 0; i < x.length; i++) {
      const missing = Number.isNaN(y[i]);
      if (!missing) ctx[gap ? "moveTo" : "lineTo"](toX(box, x[i]), toY(box, y[i]));
      gap = missing;
    }
    stroke(ctx, look);
  },

  Rule(ctx, { x, y }, look, box) {
    DRAW.Line(ctx, x ? { x: [x[0], x[0]], y: [0, 1] } : { x: [0, 1], y: [y[0], y[0]] }, look, box);
  },

  Area(ctx, { x, y, base }, look, box) {
    for (let i = 0; i < x.length; i++) ctx.lineTo(toX(box, x[i]), toY(box, y[i]));
    for (let i = x.length - 1; i >= 0; i--) ctx.lineTo(toX(box, x[i]), toY(box, base[i]));
    fill(ctx, look.fill);
  },

  Bars(ctx, { x, y }, look, box) {
    ctx.globalAlpha = look.fill;
    for (let i = 0; i < y.length; i++) {
      const width = (x[i + 1] - x[i]) * box.width;
      ctx.fillRect(toX(box, x[i]), toY(box, y[i]), width - (width > 4 ? 0.6 : 0), y[i] * box.height);
    }
  },

  // Each marker is filled alone: one path of a thousand circles is several times slower.
  Points(ctx, { x, y, radius, arrow }, look, box) {
    ctx.globalAlpha = { ring: 1, cross: 0.85 }[look.marker] ?? 0.6;
    ctx.lineWidth = look.marker === "ring" ? 2 : 1;
    for (let i = 0; i < x.length; i++) {
      const r = radius[radius.length > 1 ? i : 0];
      if (!(r > 0 && x[i] > -0.02 && x[i] < 1.02 && y[i] > -0.02 && y[i] < 1.02)) continue;
      const [left, top] = [toX(box, x[i]), toY(box, y[i])];
      if (look.marker === "square" && !arrow) {
        ctx.fillRect(left - r, top - r, 2 * r, 2 * r);
        continue;
      }
      ctx.beginPath();
      if (arrow) {
        for (const side of [-1, 0, 1]) ctx.lineTo(left + side * r, top + (side ? r : -r) * arrow);
        ctx.closePath();
      } else if (look.marker === "cross") {
        ctx.moveTo(left - r, top - r);
        ctx.lineTo(left + r, top + r);
        ctx.moveTo(left - r, top + r);
        ctx.lineTo(left + r, top - r);
      } else {
        ctx.arc(left, top, r, 0, 2 * Math.PI);
      }
      if (look.marker === "cross" || look.marker === "ring") ctx.stroke();
      else ctx.fill();
    }
  },
};

function drawMark(ctx, mark, look, box) {
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = look.colour;
  ctx.lineJoin = "round";
  ctx.beginPath();
  DRAW[mark.kind](ctx, mark, look, box);
  ctx.restore();
}

/** Size a canvas for the screen's density, clear it, and return a context in CSS pixels. */
function clearCanvas(canvas, width, height) {
  const density = window.devicePixelRatio || 1;
  const [columns, rows] = [Math.round(width * density), Math.round(height * density)];
  if (canvas.width !== columns || canvas.height !== rows) {
    Object.assign(canvas, { width: columns, height: rows });
  }
  const ctx = canvas.getContext("2d");
  ctx.setTransform(columns / width, 0, 0, rows / height, 0, 0);
  ctx.clearRect(0, 0, width, height);
  return ctx;
}

const swatches = new Map();

/** Return a legend's sample of a mark as an image. A live canvas for each would slow every frame. */
function swatch(kind, look) {
  const key = JSON.stringify([kind, look, devicePixelRatio]);
  if (swatches.has(key)) return swatches.get(key);
  const canvas = document.createElement("canvas");
  const samples = {
    Points: { x: [0.5], y: [0.5], radius: [3.5] },
    Area: { x: [0, 1], y: [0.9, 0.9], base: [0.1, 0.1] },
    Bars: { x: [0, 1], y: [0.9] },
  };
  const sample = kind in samples ? { kind, ...samples[kind] } : { kind: "Rule", y: [0.5] };
  drawMark(clearCanvas(canvas, 20, 12), sample, look, { left: 0, top: 0, width: 20, height: 12 });
  swatches.set(key, `url(${canvas.toDataURL()})`);
  return swatches.get(key);
}

function drawAxes(ctx, panel, looks, width, height) {
  ctx.font = "11px system-ui, sans-serif";
  const widest = Math.max(25, ...panel.y.ticks.map(([, text]) => ctx.measureText(text).width));
  const left = Math.ceil(widest) + 23;
  const box = { left, top: 6, width: width - left - 16, height: height - 42 };
  ctx.fillStyle = looks.grid.colour;
  for (const [at] of panel.x.ticks) ctx.fillRect(Math.round(toX(box, at)), box.top, 1, box.height);
  for (const [at] of panel.y.ticks) ctx.fillRect(box.left, Math.round(toY(box, at)), box.width, 1);
  ctx.fillStyle = looks.draws.colour;
  ctx.fillRect(box.left, toY(box, 0), box.width, 0.6);

  ctx.fillStyle = looks.ink.colour;
  ctx.textBaseline = "middle";
  ctx.textAlign = "right";
  for (const [at, text] of panel.y.ticks) ctx.fillText(text, box.left - 5, toY(box, at));
  ctx.textAlign = "center";
  const sizes = panel.x.ticks.map(([, text]) => ctx.measureText(text).width);
  const room = sizes.length > 1 ? (panel.x.ticks[1][0] - panel.x.ticks[0][0]) * box.width : Infinity;
  const stride = panel.x.named ? 1 : Math.ceil((Math.max(...sizes) + 6) / room) || 1;
  panel.x.ticks.forEach(([at, text], i) => {
    if (i % stride) return;
    const size = Math.min(sizes[i], room * stride - 4);
    ctx.fillText(text, Math.min(toX(box, at), width - size / 2), toY(box, 0) + 12, size + 1);
  });
  ctx.font = "12px system-ui, sans-serif";
  ctx.fillText(panel.x.label, toX(box, 0.5), height - 8, box.width);
  ctx.save();
  ctx.rotate(-Math.PI / 2);
  ctx.fillText(panel.y.label, -toY(box, 0.5), 8, box.height);
  ctx.restore();
  return box;
}
