// The widget: frames in, requests out.

const NARROWEST_PANEL = 280;
const PANEL_GAP = 8;
// After so many milliseconds with no move and no frame, the hand is taken to have paused.
// Slow panels wait longer, since building one holds up the next frame.
const PAUSE = 80;
const LONG_PAUSE = 180;

function decode({ text, numbers }) {
  const scene = JSON.parse(text);
  // A copy, because the bytes may not be aligned for a Float32Array.
  const bytes = new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
  const floats = new Float32Array(bytes.slice().buffer);
  for (const mark of scene.panels.flatMap((panel) => panel.marks)) {
    for (const key of ["x", "y", "base", "radius"]) {
      if (mark[key]) mark[key] = floats.subarray(...mark[key]);
    }
  }
  return scene;
}

function looksFor(theme) {
  const shade = document.body.dataset.jpThemeLight === "false" ? "dark" : "light";
  const entries = Object.entries(theme).map(([role, look]) => [role, { ...look, colour: look[shade] }]);
  return Object.fromEntries(entries);
}

/** Return each panel's width. If they do not fit in one row, the first gets a row to itself. */
function panelWidths(count, width) {
  const fit = Math.max(1, Math.floor((width + PANEL_GAP) / (NARROWEST_PANEL + PANEL_GAP)));
  const columns = Math.ceil(count / Math.ceil(count / fit));
  const firstRow = count % columns || columns;
  const share = (n) => Math.floor((width - PANEL_GAP * (n - 1)) / n);
  return Array.from({ length: count }, (_, i) => share(i < firstRow ? firstRow : columns));
}

function showTiles(root, tiles) {
  const parts = (tile) => [tile.reading, tile.error, tile.reference].filter(Boolean);
  const key = tiles.map((t) => t.label + t.referenceLabel + parts(t).map(([name]) => name)).join();
  if (key !== root.key) {
    root.key = key;
    root.replaceChildren();
    const slot = (line, before, [name]) => {
      line.append(before);
      add(line, "span").dataset.reading = name;
    };
    for (const tile of tiles) {
      const box = add(root, "div", "isrs-tile");
      const [, main, reference] = [add(box, "div", "", tile.label), add(box, "div"), add(box, "div")];
      slot(main, "", tile.reading);
      if (tile.error) slot(main, " ± ", tile.error);
      if (tile.reference) slot(reference, `${tile.referenceLabel} `, tile.reference);
    }
  }
  const slots = root.querySelectorAll("[data-reading]");
  tiles.flatMap(parts).forEach(([, text], i) => setText(slots[i], text));
  for (const { children: [, main] } of root.children) {
    main.style.setProperty("--isrs-length", Math.max(main.textContent.length, 10)); // long ones shrink
  }
}

function hintFor({ panels }) {
  const drags = panels.some(({ marks }) => marks.some(({ kind }) => kind === "Handle"));
  return `${drags ? "Drag a round handle or its curve, or move a slider. " : ""}Point at a curve to read its values.`;
}

/** Return a trigger that runs `task` at once, but drops calls that outpace the screen. */
function oncePerRefresh(task) {
  let [resting, wanted] = [false, false];
  return function trigger() {
    wanted = resting;
    if (resting) return;
    resting = true;
    queueMicrotask(task);
    requestAnimationFrame(() => {
      resting = false;
      if (wanted) trigger();
    });
  };
}

/** Return the model that carries frames and requests. canvas.py says why it is not the widget's own. */
function channelOf(model) {
  return model.widget_manager.get_model(model.get("channel").replace("IPY_MODEL_", ""));
}

function offerDownload({ download }, buffers) {
  if (!download) return;
  const href = URL.createObjectURL(new Blob(buffers, { type: "image/png" }));
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function initialize({ model }) {
  channelOf(model).then((channel) => channel.on("msg:custom", offerDownload));
}

async function render({ model, el }) {
  const channel = await channelOf(model);
  const root = add(el, "div", "isrs-canvas");
  const row = add(root, "div", "isrs-panels");
  const tiles = add(root, "div", "isrs-tiles");
  const messages = add(root, "div", "isrs-messages");
  const caption = add(messages, "div", "isrs-caption");
  const notice = add(messages, "div", "isrs-notice");
  const hint = add(messages, "div", "isrs-hint");
  for (const message of [caption, notice]) message.setAttribute("role", "status");
  root.dataset.frame = 0;

  const views = [];
  const sliders = {};
  const onDrag = (control, value) => sliders[control]?.moveTo(value);
  let [width, pausing, hand, asked] = [0, 0, "", ""];
  const schedule = oncePerRefresh(paint);
  const listeners = new AbortController();
  const { signal } = listeners;
  const listen = (source, event, callback) => {
    if (signal.aborted) return;
    source.on(event, callback);
    signal.addEventListener("abort", () => source.off(event, callback));
  };

  const frames = new Lookahead(channel.get("frame"), sliders, schedule);
  listen(channel, "change:frame", () => {
    frames.receive(channel.get("frame"));
    awaitPause();
  });
  listen(channel, "msg:custom", ({ ahead, last }, [numbers] = []) => {
    if (ahead) frames.keep({ ...ahead, numbers });
    if (last && !pausing) reportPause(asked);
  });
  for (const [name, id] of Object.entries(channel.get("sliders"))) {
    model.widget_manager.get_model(id).then((slider) => {
      sliders[name] = new Slider(slider);
      listen(slider, "change:value change:index", () => {
        frames.choose();
        awaitPause();
      });
    });
  }
  followWhileHeld(root, sliders, signal);
  const onHand = (name) => {
    hand = name;
    awaitPause();
  };
  watchHand(root, onHand, signal);

  function paint() {
    if (signal.aborted || !width || !frames.current.text) return;
    const scene = decode(frames.current);
    const looks = looksFor(model.get("theme"));
    const widths = panelWidths(scene.panels.length, width);
    while (views.length > scene.panels.length) views.pop().root.remove();
    scene.panels.forEach((panel, i) => {
      views[i] ??= new PanelView(row, onDrag);
      views[i].root.style.width = `${widths[i]}px`;
      views[i].draw(panel, looks, widths[i]);
    });
    showTiles(tiles, scene.tiles);
    setText(caption, scene.caption);
    setText(notice, scene.notice);
    setText(hint, scene.notice ? "" : hintFor(scene));
    nameSliders(root.closest(".isrs-lab"));
    root.dataset.frame++;
  }

  function awaitPause() {
    clearTimeout(pausing);
    pausing = setTimeout(reportPause, frames.latest.stale ? LONG_PAUSE : PAUSE);
  }

  /** Ask for the slow panels and for frames ahead, unless that would only repeat a request. */
  function reportPause(previous) {
    pausing = 0;
    const values = frames.wanted(hand);
    asked = `${hand} ${values}`;
    if (asked === previous || !(values.length || frames.latest.stale)) return;
    request(channel, "pause", [hand, values, Math.random()]);
  }
  awaitPause();

  const resizes = new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width && contentRect.width !== width) {
      width = contentRect.width;
      requestAnimationFrame(schedule); // an observer must not resize what it observes
    }
  });
  resizes.observe(root);
  const themes = new MutationObserver(schedule);
  themes.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });

  window.addEventListener("resize", schedule, { signal }); // zooming changes the pixel density
  const stillness = matchMedia("(prefers-reduced-motion: reduce)");
  const reportMotion = () => request(channel, "reduced_motion", stillness.matches);
  stillness.addEventListener("change", reportMotion, { signal });
  if (stillness.matches !== channel.get("reduced_motion")) reportMotion();

  return () => {
    resizes.disconnect();
    themes.disconnect();
    listeners.abort();
    clearTimeout(pausing);
  };
}

export default { initialize, render };
