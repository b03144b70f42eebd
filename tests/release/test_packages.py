"""The wheels, the sdist and the NuGet package, each installed by its own tool."""

import os
import re
import sys
import zipfile
from pathlib import Path

import pytest
from downloads import LINUX, WINDOWS, chosen, only, receives_and_previews
from hosts import TOP, run
from scenario import play

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
TAGS = {name: f"manylinux_2_17_{facts[2]}" for name, facts in LINUX.items()}
TAGS |= {name: facts[1] for name, facts in WINDOWS.items()}
NATIVE = chosen({"linux-x86_64": None})


def clean_environment(folder: Path) -> Path:
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    return folder / "bin/python"


@pytest.mark.parametrize("platform", chosen(TAGS))
def test_each_wheel_has_its_licences_and_gives_the_command(platform: str, dist: Path, tmp_path: Path) -> None:
    for_platform = ["--platform", TAGS[platform], "--only-binary=:all:", "--target", str(tmp_path)]
    run(*PIP, "install", "--no-index", "--find-links", dist, *for_platform, "camdrop")
    licences = only(tmp_path, "camdrop-*.dist-info") / "licenses"
    assert (licences / "LICENSE-MIT").is_file() and "rustls" in (licences / "THIRD-PARTY-NOTICES.txt").read_text()
    if platform in LINUX:
        assert run(*LINUX[platform][3], tmp_path / "bin/camdrop", "--version").startswith("camdrop ")
        audit = " ".join(run("auditwheel", "show", only(dist, f"*{TAGS[platform]}.whl")).split())
        assert f'consistent with the following platform tag: "{TAGS[platform]}"' in audit
    else:
        assert run("wine", tmp_path / "bin/camdrop.exe", "--version").startswith("camdrop ")
        assert (tmp_path / "camdrop/camdrop.dll").is_file()


@pytest.mark.parametrize("platform", NATIVE)
def test_the_wheel_needs_no_rust(platform: str, dist: Path, photo: Path, tmp_path: Path) -> None:
    python, bare = clean_environment(tmp_path / "venv"), ["env", "-i", "PATH=/nowhere", "LC_ALL=C.UTF-8"]
    run(*bare, *PIP, "--python", python, "install", "--no-index", only(dist, f"*{TAGS[platform]}.whl"))
    play([*bare, python, TOP / "bindings/python/example.py"])
    receives_and_previews([*bare, python.with_name("camdrop")], tmp_path / "folder", photo)


@pytest.mark.parametrize("platform", NATIVE)
def test_the_sdist_builds(platform: str, dist: Path, tmp_path: Path) -> None:
    """Without optimisation: what is checked is that nothing is missing from the source."""
    python = clean_environment(tmp_path / "venv")
    unoptimised = [f"CARGO_PROFILE_RELEASE_{setting}" for setting in ("LTO=false", "OPT_LEVEL=0")]
    cargo = [f"CARGO_TARGET_DIR={os.environ['CAMDROP_SDIST_TARGET']}", *unoptimised]
    run("env", *cargo, *PIP, "--python", python, "install", "--no-cache-dir", only(dist, "camdrop-*[0-9].[0-9].tar.gz"))
    play([python, TOP / "bindings/python/example.py"])
    version = run(python, "-c", "import camdrop; print(camdrop.__version__)")
    assert run(python.with_name("camdrop"), "--version") == f"camdrop {version}"


@pytest.mark.parametrize("platform", NATIVE)
def test_the_nuget_package_builds_and_runs_the_example(platform: str, dist: Path, tmp_path: Path) -> None:
    natives = re.findall(r"runtimes/([\w-]+)/native", " ".join(zipfile.ZipFile(only(dist, "*.nupkg")).namelist()))
    assert len(natives) == len(chosen(TAGS))
    run("nuget", "install", "Camdrop.Net", "-Source", dist, "-NoCache", "-ExcludeVersion", "-OutputDirectory", tmp_path)
    (tmp_path / "Example.csproj").write_text(f"""
        <Project ToolsVersion="4.0" DefaultTargets="Build" xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
          <PropertyGroup>
            <OutputType>Exe</OutputType><AssemblyName>Example</AssemblyName><OutputPath>out/</OutputPath>
            <TargetFrameworkVersion>v4.5</TargetFrameworkVersion>
          </PropertyGroup>
          <ItemGroup>
            <Reference Include="Camdrop.Net"><HintPath>Camdrop.Net/lib/net20/Camdrop.Net.dll</HintPath></Reference>
            <Compile Include="{TOP}/bindings/csharp/Example.cs" />
          </ItemGroup>
          <Import Project="$(MSBuildToolsPath)/Microsoft.CSharp.targets" />
          <Import Project="Camdrop.Net/build/net20/Camdrop.Net.targets" />
        </Project>""")
    run("xbuild", tmp_path / "Example.csproj")
    play(["mono", tmp_path / "out/Example.exe"])
