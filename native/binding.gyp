# One addon for each instruction set. Were they linked together, the linker could give the portable one a function of
# the standard library that was compiled for AVX-512.
{
  "variables": {
    # No fused multiply-add, so that all builds give the same bits.
    "engine_flags": ["-std=c++20", "-O3", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math", "-fvisibility=hidden"],
    "avx2_flags": ["-mavx2", "-mbmi2", "-mpopcnt", "-mtune=skylake"],
    "avx512_flags": ["-mavx512bw", "-mavx512dq", "-mavx512vl", "-mavx512vpopcntdq", "-mbmi2", "-mpopcnt", "-mtune=skylake-avx512", "-mprefer-vector-width=512"]
  },
  "target_defaults": {
    "sources": ["binding/addon.cc"],
    "include_dirs": ["<!(node -p \"require('path').dirname(require.resolve('node-addon-api'))\")"],
    "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
    "cflags_cc": ["<@(engine_flags)", "-fexceptions"],
    "cflags_cc!": ["-fno-exceptions", "-std=gnu++17"],
    "xcode_settings": {
      "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
      "CLANG_CXX_LANGUAGE_STANDARD": "c++20",
      "MACOSX_DEPLOYMENT_TARGET": "11.0",
      "OTHER_CPLUSPLUSFLAGS": ["<@(engine_flags)"]
    },
    # The kernels use the vector extensions of GCC and Clang.
    "msbuild_toolset": "ClangCL",
    "msvs_settings": {
      "VCCLCompilerTool": {
        "ExceptionHandling": 1,
        "AdditionalOptions": ["/std:c++20", "/clang:-ffp-contract=off", "/clang:-fno-math-errno"]
      }
    }
  },
  "targets": [{ "target_name": "portable" }],
  "conditions": [
    ["target_arch=='x64' and OS!='win'", {
      "targets": [
        {
          "target_name": "avx2",
          "cflags_cc": ["<@(avx2_flags)"],
          "xcode_settings": { "OTHER_CPLUSPLUSFLAGS": ["<@(avx2_flags)"] }
        },
        {
          "target_name": "avx512",
          "cflags_cc": ["<@(avx512_flags)"],
          "xcode_settings": { "OTHER_CPLUSPLUSFLAGS": ["<@(avx512_flags)"] }
        }
      ]
    }]
  ]
}
