{
  "variables": {
    # A folder in which CMake has compiled all but native/addon. The prebuilds share that work with libfcio.
    "core%": "",
    # A user's compiler may know warnings that ours does not, so they are errors only in a checkout.
    "werror": "<!(test -d lib && echo -Werror || echo -Wno-error)",
    # Contraction is off so that every processor gives the same doubles.
    "own_flags": ["-Wall", "-Wextra", "-Wno-missing-field-initializers", "-ffp-contract=off"],
  },
  "target_defaults": {
    "cflags": ["-O3", "-fvisibility=hidden", "-ffunction-sections", "-fdata-sections"],
    "cflags!": ["-fno-omit-frame-pointer"],
    "xcode_settings": { "MACOSX_DEPLOYMENT_TARGET": "11.0", "GCC_SYMBOLS_PRIVATE_EXTERN": "YES" },
  },
  "targets": [
    {
      "target_name": "daqio",
      "sources": ["<!@(node scripts/sources.mjs addon)"],
      "include_dirs": ["native", "deps/zstd", "<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": [
        "NAPI_VERSION=8",
        "NAPI_CPP_EXCEPTIONS",
        "NODE_ADDON_API_DISABLE_DEPRECATED",
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS",
      ],
      "cflags!": ["-fno-exceptions"],
      "cflags_cc!": ["-fno-exceptions", "-fno-rtti", "-std=gnu++17"],
      "cflags_cc": ["-std=c++20", "<@(own_flags)", "<(werror)"],
      "ldflags": ["-Wl,--gc-sections"],
      "xcode_settings": {
        "GCC_ENABLE_CPP_EXCEPTIONS": "YES",
        "GCC_ENABLE_CPP_RTTI": "YES",
        "CLANG_CXX_LANGUAGE_STANDARD": "c++20",
        "OTHER_CFLAGS": ["<@(own_flags)", "<(werror)"],
      },
      "conditions": [
        [
          "core == ''",
          { "dependencies": ["zstd"], "sources": ["<!@(node scripts/sources.mjs rogue fcio io scan)"] },
          {
            "libraries": [
              "<(core)/libdaqio_scan.a",
              "<(core)/libdaqio_rogue.a",
              "<(core)/libdaqio_fcio.a",
              "<(core)/libdaqio_io.a",
              "<(core)/libdaqio_zstd.a",
            ],
          },
        ],
      ],
    },
  ],
  "conditions": [
    [
      "core == ''",
      {
        "targets": [
          {
            "target_name": "zstd",
            "type": "static_library",
            "sources": ["<!@(node scripts/sources.mjs zstd)"],
            "defines": ["ZSTD_DISABLE_ASM", "ZSTDLIB_VISIBLE=", "ZSTDERRORLIB_VISIBLE=", "ZSTD_TRACE=0"],
            "cflags": ["-O2", "-w"],
          },
        ],
      },
    ],
  ],
}
