import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

test("the code in the manual prints what its comments say", () => {
  const page = readFileSync(new URL("../../../docs/javascript.md", import.meta.url), "utf8");
  const input = Array.from(page.matchAll(/```js\n(.*?)```/gs), (block) => block[1]).join("");
  const expected = Array.from(input.matchAll(/; \/\/ (.*\n)/g), (comment) => comment[1]);
  const cwd = new URL("..", import.meta.url);
  const printed = execFileSync(process.execPath, ["--input-type=module"], { input, cwd, encoding: "utf8" });
  assert.deepEqual([printed, expected.length], [expected.join(""), 5]);
});
