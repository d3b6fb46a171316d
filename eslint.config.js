import js from "@eslint/js";
import globals from "globals";

// These are as in the first release, and are linted once they are rewritten.
const OLDER = ["clickable", "download", "matrix_view", "stopwatch", "ticker"];

export default [
  { ignores: [".venv/", "site/", "build/", ...OLDER.map((name) => `**/${name}.js`)] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      // The kernel adds the line that calls a widget script's `render`.
      "no-unused-vars": ["error", { varsIgnorePattern: "^render$" }],
    },
  },
];
