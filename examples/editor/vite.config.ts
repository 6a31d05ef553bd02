import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  worker: { format: "es" },
  build: { chunkSizeWarningLimit: 2000 },
  // The package and the example house lie outside this folder.
  server: { fs: { allow: ["../.."] } },
});
