const scenarios = require("./scenarios.cjs");

(async () => {
  for (const scenario of Object.values(scenarios)) await scenario(require);
})();
