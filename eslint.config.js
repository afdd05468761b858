"use strict";

const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
    { ignores: ["build*/"] },
    js.configs.recommended,
    { rules: { "eqeqeq": "error", "no-var": "error", "prefer-const": "error" } },
    { files: ["src/**/*.js"], languageOptions: { globals: globals.browser } },
    {
        files: ["*.js", "editors/**/*.js", "tests/**/*.js", "bench/*.js"],
        languageOptions: { sourceType: "commonjs", globals: globals.node },
    },
];
