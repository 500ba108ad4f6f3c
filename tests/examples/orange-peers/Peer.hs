-- Reads an Orange expression from each line. Prints its derived Show, a tab, and that of its value.
import Data.List (nub)
import Data.Map (Map)
import qualified Data.Map as Map

data Expr
  = Literal Value | Plus Expr Expr | Times Expr Expr | Equal Expr Expr | Cons Expr Expr
  | First Expr | Rest Expr | Var String | If Expr Expr Expr | Lambda [String] Expr | App Expr [Expr]
  deriving (Eq, Read, Show)

data Value
  = T | F | Num Integer | Empty | Pair Value Value
  | Closure [String] (Map String Value) Expr | Error String
  deriving (Eq, Read, Show)

eval :: Map String Value -> Expr -> Either String Value
eval env expr = case expr of
  Literal value -> if isData value then Right value else Left "Literal"
  Plus a b -> arithmetic "Plus" (+) a b
  Times a b -> arithmetic "Times" (*) a b
  Equal a b -> (\x y -> if x == y then T else F) <$> go a <*> go b
  Cons a b -> Pair <$> go a <*> go b
  First a -> go a >>= part "First" fst
  Rest a -> go a >>= part "Rest" snd
  Var name -> maybe (Left "Var") Right (Map.lookup name env)
  If c a b -> go c >>= \value -> go (if value == F then b else a)
  Lambda names body -> if nub names == names then Right (Closure names env body) else Left "Lambda"
  App f arguments -> go f >>= apply arguments
  where
    go = eval env
    arithmetic name operation a b = do
      operands <- mapM go [a, b]
      case operands of
        [Num x, Num y] -> Right (Num (operation x y))
        _ -> Left name
    part _ select (Pair a b) = Right (select (a, b))
    part name _ _ = Left name
    apply arguments (Closure names outer body) | length names == length arguments = do
      values <- mapM go arguments
      eval (Map.fromList (zip names values) <> outer) body
    apply _ _ = Left "App"

isData :: Value -> Bool
isData (Pair a b) = isData a && isData b
isData Closure {} = False
isData Error {} = False
isData _ = True

main :: IO ()
main = interact (unlines . map (answer . read) . lines)
  where answer expr = showsPrec 11 expr "\t" ++ show (either Error id (eval Map.empty expr))
