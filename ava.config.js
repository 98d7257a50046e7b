export default { files: ['test/**/*.test.js', '!test/slow/**'], timeout: '3m', workerThreads: false };
