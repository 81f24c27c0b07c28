# For a package's test/ folder, beside frankwolfe_jl.jl. It needs `fwtheory` on the PATH.
using Test

# The solver runs in a Julia of its own, which sees the same packages as these tests.
const PROGRAM = `$(Base.julia_cmd()) $(joinpath(@__DIR__, "frankwolfe_jl.jl"))`
const PACKAGES = "JULIA_LOAD_PATH" => join(Base.load_path(), ":")
const SETS = "hull,box,cross-polytope,scaled-simplex,k-sparse"

"The guard's exit status. 1e-7 is the library's default tolerance, and the first reply waits for the compiler."
function guard(options::Cmd)
    command = `fwtheory guard $options --tol 1e-7 --sets $SETS --timeout 120 -- $PROGRAM`
    return run(ignorestatus(addenv(command, PACKAGES))).exitcode
end

@testset "FrankWolfe.jl under the guard" begin
    @test guard(`--method fw --rule short`) == 0
    @test guard(`--method lazy-fw --rule short --lazy-factor 2`) == 0
    @test guard(`--method blended-pairwise-fw --rule short --lazy-factor 2`) == 0
    # Its first iteration does not move, which also breaks a bound at t = 2.
    @test guard(`--method pairwise-fw --rule short --known-failure stall --known-failure guarantees`) == 0
    # It lists a vertex several times, and an away step ends at the weight of one copy.
    @test_broken guard(`--method away-fw --rule short`) == 0
end
