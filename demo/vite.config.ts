import { defineConfig } from 'vite';

// The page imports "gpucrc" as any user does, so it is built from dist/ and can reach only the public interface.
export default defineConfig({
  base: './',
  logLevel: process.argv.includes('preview') ? 'info' : 'warn',
  worker: { format: 'es' },
  build: { target: 'es2022', modulePreload: { polyfill: false } },
});
