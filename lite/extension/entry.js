// The container through which JupyterLab loads an extension. It is small enough to need no bundler.
{
  const here = document.currentScript.src;
  let shared;
  const library = async (name) => (await Object.values(shared[name])[0].get())();
  const plugin = (name) => ({
    id: `isrs-widgets-lite:${name}`,
    autoStart: true,
    activate: async (app) => (await import(new URL(`${name}.js`, here))).activate(app, library),
  });
  (window._JUPYTERLAB ??= {})["isrs-widgets-lite"] = {
    init: (scope) => void (shared = scope),
    get: async () => () => ({ __esModule: true, default: ["address", "notice", "opening", "saving"].map(plugin) }),
  };
}
