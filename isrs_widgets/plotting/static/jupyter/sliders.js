// The lab's ipywidgets sliders, as the painter sees them.

export function request(model, name, value) {
  model.set(name, value);
  model.save_changes();
}

/** A slider's model, with its positions counted in steps from the left end. */
export class Slider {
  constructor(model) {
    this.model = model;
  }

  get options() {
    return this.model.get("_options_labels")?.map(Number);
  }

  get value() {
    return this.options?.[this.model.get("index")] ?? this.model.get("value");
  }

  get lastStep() {
    const { min, max, step } = this.model.attributes;
    return this.options ? this.options.length - 1 : Math.floor((max - min) / step + 1e-6);
  }

  stepOf(value) {
    const { min, step, base } = this.model.attributes;
    if (this.options) return this.options.filter((option) => option < value).length;
    return ((base ? Math.log(value) / Math.log(base) : value) - min) / step;
  }

  valueAtStep(count) {
    if (this.options) return this.options[count];
    const { min, step, base } = this.model.attributes;
    const along = Number((Math.round(min / step + count) * step).toPrecision(14));
    return base ? base ** along : along;
  }

  /** Move to the step nearest a value, just as the slider's own knob would. */
  moveTo(value) {
    const count = Math.min(Math.max(Math.round(this.stepOf(value)), 0), this.lastStep);
    if (this.model.get("disabled") || Number.isNaN(count)) return;
    request(this.model, "value", this.valueAtStep(count));
  }
}

/** Return the name of the slider that an element of this lab belongs to or mirrors, or "". */
function sliderName(element, root) {
  const part = element?.closest?.(".isrs-lab :is(.widget-slider, .isrs-knob, [data-grab])");
  if (!part?.closest(".isrs-lab").contains(root)) return "";
  return part.dataset.handle ?? part.dataset.grab ?? part.className.match(/isrs-control-(\w+)/)[1];
}

/** ipywidgets leaves a slider's knob and its number unnamed for screen readers. */
export function nameSliders(lab) {
  for (const slider of lab?.querySelectorAll(".widget-slider") ?? []) {
    const name = slider.querySelector("label")?.textContent;
    const knob = slider.querySelector(".noUi-handle");
    if (!name || !knob) continue;
    if (knob.getAttribute("aria-label") !== name) knob.setAttribute("aria-label", name);
    knob.setAttribute("aria-valuetext", slider.querySelector(".widget-readout").textContent);
  }
}

/** Have a slider report as it moves, but only while it is held: frame/control_panel.py says why. */
export function followWhileHeld(root, sliders, signal) {
  let held;
  const grab = ({ target }) => {
    held = target.closest?.(".widget-slider") && sliders[sliderName(target, root)]?.model;
    held?.set("continuous_update", true);
  };
  const release = () => {
    if (held) request(held, "continuous_update", false);
    held = undefined;
  };
  const options = { capture: true, signal };
  document.addEventListener("pointerdown", grab, options);
  for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, release, options);
}

/** Report the name of the slider that the pointer or the keyboard has last come to, or "". */
export function watchHand(root, report, signal) {
  let last = "";
  const notice = ({ type, target }) => {
    const pointed = type.startsWith("pointer") && sliderName(target, root);
    const name = pointed || sliderName(document.activeElement, root);
    if (name !== last) report((last = name));
  };
  for (const type of ["pointerover", "pointermove", "focusin", "keydown"]) {
    document.addEventListener(type, notice, { passive: true, signal });
  }
}

/** Some front ends take arrow keys and Enter for their cells. Keep those, and leave them the rest. */
export function keepKeys(signal) {
  const keep = ({ target, key, shiftKey, ctrlKey, metaKey, altKey, isComposing }) => {
    if (!target.matches?.(".isrs-lab :is([role=slider], input, button, select)")) return;
    const isEnter = key === "Enter" && !(shiftKey || ctrlKey || metaKey || altKey || isComposing);
    target.toggleAttribute("data-lm-suppress-shortcuts", isEnter || /^Arrow/.test(key));
    // In JupyterLite, the browser does not report this by itself.
    if (isEnter && target.matches("input")) target.dispatchEvent(new Event("change", { bubbles: true }));
  };
  window.addEventListener("keydown", keep, { capture: true, signal });
}
