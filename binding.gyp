{
  "target_defaults": {
    "cflags": ["-O3", "-fvisibility=hidden", "-ffunction-sections", "-fdata-sections"],
    "cflags!": ["-fno-omit-frame-pointer"],
    "xcode_settings": { "MACOSX_DEPLOYMENT_TARGET": "11.0", "GCC_SYMBOLS_PRIVATE_EXTERN": "YES" },
  },
  "targets": [
    {
      "target_name": "zstd",
      "type": "static_library",
      "sources": ["<!@(node scripts/sources.mjs .c deps/zstd)"],
      "defines": ["ZSTD_DISABLE_ASM", "ZSTDLIB_VISIBLE=", "ZSTDERRORLIB_VISIBLE=", "ZSTD_TRACE=0"],
      "cflags": ["-O2", "-w"],
      "direct_dependent_settings": { "include_dirs": ["deps/zstd"] },
    },
    {
      "target_name": "daqio",
      "dependencies": ["zstd"],
      "sources": ["<!@(node scripts/sources.mjs .cc native/io native/fcio native/rogue native/scan native/addon)"],
      "include_dirs": ["native", "<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": [
        "NAPI_VERSION=8",
        "NAPI_CPP_EXCEPTIONS",
        "NODE_ADDON_API_DISABLE_DEPRECATED",
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS",
      ],
      "cflags!": ["-fno-exceptions"],
      "cflags_cc!": ["-fno-exceptions", "-fno-rtti", "-std=gnu++17"],
      # Contraction is off so that every processor gives the same doubles.
      "cflags_cc": ["-std=c++20", "-Wall", "-Wextra", "-Werror", "-Wno-missing-field-initializers", "-ffp-contract=off"],
      "ldflags": ["-Wl,--gc-sections"],
      "xcode_settings": {
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "GCC_ENABLE_CPP_RTTI": "YES",
        "CLANG_CXX_LANGUAGE_STANDARD": "c++20",
        "OTHER_CFLAGS": ["-Wall", "-Wextra", "-Werror", "-Wno-missing-field-initializers", "-ffp-contract=off"],
      },
    },
  ],
}
