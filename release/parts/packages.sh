# shellcheck shell=bash
# The packages for Python and .NET.

# make_wheel PLATFORM_TAG PROGRAM LIBRARY
make_wheel() {
  (cd bindings/python && CAMDROP_PLATFORM=$1 CAMDROP_PROGRAM=$2 CAMDROP_LIBRARY=$3 \
    CAMDROP_NOTICES=$STAGED/THIRD-PARTY-NOTICES.txt hatchling build --target wheel --directory "$DIST")
}

make_sdist() {
  (cd bindings/python && hatchling build --target sdist --directory "$DIST")
}

build_assembly() {
  xbuild /nologo /verbosity:quiet /p:Configuration=Release /p:OutputPath="$STAGED/" \
    /p:BaseIntermediateOutputPath="$STAGED/csharp/" bindings/csharp/Camdrop/Camdrop.Net.csproj
}

# add_to_nuget RUNTIME LIBRARY
add_to_nuget() {
  install -D -t "$STAGED/nuget/runtimes/${1/armv7/arm}/native" "$2"
}

# A NuGet package is a zip with a manifest. It has the libraries of the platforms that were just built.
make_nuget() {
  local into=$STAGED/nuget
  install -D -m 644 -t "$into" LICENSE-* "$STAGED/THIRD-PARTY-NOTICES.txt" bindings/csharp/README.md
  install -D -m 644 -t "$into/lib/net20" "$STAGED/Camdrop.Net.dll"
  install -D -m 644 -t "$into/build/net20" release/nuget/Camdrop.Net.targets
  install -D -m 644 release/nuget/content-types.xml "$into/[Content_Types].xml"
  install -D -m 644 release/nuget/relationships.xml "$into/_rels/.rels"
  sed "s/@VERSION@/$VERSION/" release/nuget/Camdrop.Net.nuspec >"$into/Camdrop.Net.nuspec"
  (cd "$into" && zip -qrD "$DIST/Camdrop.Net.$VERSION.nupkg" .)
}
